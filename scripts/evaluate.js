// Measures the permission rules on a folder of repositories. docs/permissions.md explains each figure.
// Usage: npm run evaluate -- FOLDER [--verbose]
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync, chmodSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseDocument } from 'yaml';

const CLI = fileURLToPath(new URL('../dist/cli.cjs', import.meta.url));
const [folder, verbose] = process.argv.slice(2);
if (!folder) throw new Error('usage: npm run evaluate -- FOLDER [--verbose]');
const scratch = mkdtempSync(join(tmpdir(), 'wf-hook-evaluate-'));

function copy(name) {
  const target = join(scratch, name);
  cpSync(resolve(folder), target, { recursive: true, filter: (path) => !path.endsWith(`${sep}.git`) });
  for (const entry of readdirSync(target, { recursive: true, withFileTypes: true })) {
    if (!entry.isSymbolicLink()) chmodSync(join(entry.parentPath, entry.name), 0o755);
  }
  chmodSync(target, 0o755);
  return target;
}

function run(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args, '--format', 'json', '.'], {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status > 1) throw new Error(stderr);
  return JSON.parse(stdout);
}

function stripBlocks(file) {
  const document = parseDocument(readFileSync(file, 'utf8'));
  if (document.errors.length > 0) return;
  document.delete('permissions');
  for (const { value } of document.get('jobs').items) value.delete?.('permissions');
  writeFileSync(file, document.toString({ lineWidth: 0 }));
}

const writesOf = (granted) =>
  Object.keys(granted ?? {}).filter((scope) => granted[scope] === 'write' && scope !== 'id-token');
const nameOf = ({ path, job }) => `${path} ${job}`;

function report(label, hits, total, describe) {
  console.log(`${label}: ${hits.length} of ${total} (${((100 * hits.length) / (total || 1)).toFixed(1)}%)`);
  if (verbose && describe) for (const hit of hits) console.log(`    ${describe(hit)}`);
}

try {
  const asIs = copy('as-is');
  const declared = run(asIs, 'permissions').jobs;
  const warnings = run(asIs).findings.filter(({ rule }) => rule === 'insufficient-permissions');
  const lacking = run(asIs, '--fix').findings.filter(({ rule }) => rule === 'missing-permissions');
  report(
    'Files without root permissions that --fix settles',
    lacking.filter(({ fixed }) => fixed),
    lacking.length,
  );

  const stripped = copy('stripped');
  for (const path of new Set(declared.map((job) => job.path))) stripBlocks(join(stripped, path));
  const unresolved = new Set(
    run(stripped, 'permissions')
      .jobs.filter((job) => job.unresolved.length > 0)
      .map(nameOf),
  );
  run(stripped, '--fix', '--unsafe-fixes');
  const inferred = new Map(run(stripped, 'permissions').jobs.map((job) => [nameOf(job), writesOf(job.granted)]));

  // A root block says what a job needs only if no other job shares it.
  const sharers = (job) => declared.filter(({ path, grantedBy }) => path === job.path && grantedBy === 'root').length;
  const labelled = declared.filter(({ granted }) => granted !== null && granted !== 'write-all');
  const writers = labelled.filter(
    (job) => writesOf(job.granted).length > 0 && (job.grantedBy === 'job' || sharers(job) === 1),
  );
  const readers = labelled.filter((job) => writesOf(job.granted).length === 0);
  const missing = (job) => writesOf(job.granted).filter((scope) => !inferred.get(nameOf(job)).includes(scope));
  const resolved = (job) => !unresolved.has(nameOf(job));

  const short = writers.filter((job) => resolved(job) && missing(job).length > 0);
  report(
    'Jobs with declared writes that silently get less',
    short,
    writers.length,
    (job) => `${nameOf(job)}: lacks ${missing(job)}; gets ${inferred.get(nameOf(job))}`,
  );
  // An author who writes a block on the job has thought about that job, so these are the better labels.
  const ownWriters = writers.filter(({ grantedBy }) => grantedBy === 'job');
  report(
    'The same, for blocks on the job alone',
    short.filter((job) => ownWriters.includes(job)),
    ownWriters.length,
  );
  report(
    'Jobs with declared writes that are reported as unresolved',
    writers.filter((job) => !resolved(job)),
    writers.length,
  );
  const widened = readers.filter((job) => resolved(job) && inferred.get(nameOf(job)).length > 0);
  report(
    'Read-only jobs that get a write',
    widened,
    readers.length,
    (job) => `${nameOf(job)}: ${inferred.get(nameOf(job))}`,
  );
  const warned = new Set(warnings.map(({ location, values }) => `${location.path} ${values.job}`));
  report('Jobs that insufficient-permissions warns of, rightly or not', [...warned], declared.length, String);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
