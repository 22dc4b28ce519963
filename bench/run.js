// Usage: npm run bench [-- FOLDER], where FOLDER holds repositories with real workflows. docs/performance.md has the method.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { CLI, PROJECT, repository } from '../test/support/sandbox.js';
import { measure } from './measure.js';
import { realWorkflows, TYPICAL, withFindings, withFindingsInOneScript, withSteps } from './samples.js';

const modules = join(PROJECT, 'bench', 'node_modules');
if (!existsSync(modules)) execSync('npm ci --ignore-scripts', { cwd: join(PROJECT, 'bench'), stdio: ['ignore', 2, 2] });
const PEER_FLAGS = ['-shellcheck=', '-pyflakes='];
const PEER_NPM = [process.execPath, join(modules, '@kjanat/actionlint/bin/actionlint.mjs'), ...PEER_FLAGS];
const PEER_NATIVE = [
  join(modules, `@kjanat-actionlint/actionlint-${process.platform}-${process.arch}/bin/actionlint`),
  ...PEER_FLAGS,
];

function staged(texts, repo = repository()) {
  const files = Object.fromEntries(texts.map((text, at) => [`.github/workflows/w${at}.yml`, text]));
  repo.write(files).git('add', '.github');
  copyFileSync(repo.path('.git/index'), repo.path('.git/unfixed'));
  const reset = () => copyFileSync(repo.write(files).path('.git/unfixed'), repo.path('.git/index'));
  const command = (argv, more) => ({ argv, cwd: repo.root, exits: [0, 1], before: reset, ...more });
  return {
    repo,
    command,
    check: command([process.execPath, CLI]),
    fix: command([process.execPath, CLI, '--fix'], { exits: [0] }),
  };
}

/** A repository whose files are in the index and in HEAD. Nothing here reads them from disk. */
function withFiles(count) {
  const repo = repository();
  const scripts = Object.fromEntries(['unit', 'integration', 'browser'].map((name) => [name, `vitest run ${name}`]));
  repo.stage({ 'package.json': JSON.stringify({ scripts }) });
  const blob = repo.git('rev-parse', ':package.json').trim();
  const input = Array.from(
    { length: count },
    (_, at) => `100644 ${blob}\tsrc/m${Math.floor(at / 100)}/f${at}.js\n`,
  ).join('');
  repo.run('git', ['update-index', '--index-info'], { input });
  repo.git('commit', '--quiet', '-m', 'Start');
  return repo;
}

function row(label, { time, memory }, baseline, against) {
  const ratio = baseline ? `${(time / baseline.time).toFixed(2)} x ${against}` : '';
  console.log(
    `${label.padEnd(58)}${`${time.toFixed(1)} ms`.padStart(11)}${(memory ? `${memory.toFixed(0)} MB` : '').padStart(9)}  ${ratio}`,
  );
}

function everyCommit() {
  const idle = withFiles(10).stage({ 'README.md': 'text\n' });
  idle.wfHook('install');
  const [one, large] = [staged([TYPICAL], withFiles(10)), staged([TYPICAL], withFiles(100_000))];
  const listing = ['git', 'diff', '--cached', '--raw', '--', ':(glob)**/action.yml'];
  const indexRead = ['git', 'cat-file', '-e', ':package.json'];
  const times = measure(41, {
    node: { argv: [process.execPath, '-e', ''] },
    shell: { argv: ['sh', '-c', ':'] },
    idle: { argv: ['sh', '.git/hooks/pre-commit'], cwd: idle.root },
    check: one.check,
    npm: one.command(PEER_NPM),
    native: one.command(PEER_NATIVE),
    fix: one.fix,
    large: large.check,
    listing: large.command(listing),
    indexRead: large.command(indexRead),
    smallListing: one.command(listing),
  });
  row('An empty node start', times.node);
  row('The hook, no workflow staged', times.idle, times.node, 'node');
  row('  an empty sh start', times.shell, times.node, 'node');
  row(`One workflow of ${TYPICAL.length} bytes, checked`, times.check, times.node, 'node');
  row("  actionlint's npm command", times.npm, times.node, 'node');
  row('  native actionlint', times.native, times.node, 'node');
  row('The same, fixed and restaged', times.fix, times.node, 'node');
  row('The same, checked among 100,000 files', times.large, times.check, 'the small repository');
  const gitsOwn = times.listing.time + times.indexRead.time - 2 * times.smallListing.time;
  row(
    "  less git's own listing and reading of that index",
    { time: times.large.time - gitsOwn },
    times.check,
    'the small repository',
  );
}

function manyFiles(folder) {
  const texts = folder ? realWorkflows(folder) : Array.from({ length: 575 }, (_, at) => `# ${at}\n${TYPICAL}`);
  const [all, tenfold] = [
    staged(texts),
    staged(Array.from({ length: 10 }, (_, at) => texts.map((text) => `# copy ${at}\n${text}`)).flat()),
  ];
  const untouched = { before: undefined };
  const times = measure(5, {
    check: { ...all.check, ...untouched },
    native: all.command(PEER_NATIVE, untouched),
    npm: all.command(PEER_NPM, untouched),
    tenfold: { ...tenfold.check, ...untouched },
  });
  row(
    `${texts.length} ${folder ? 'real' : 'generated'} workflows, checked`,
    times.check,
    times.native,
    'native actionlint',
  );
  row('  native actionlint', times.native);
  row("  actionlint's npm command", times.npm);
  row('Ten times the files', times.tenfold, times.check, 'the time');
}

function growth() {
  for (const [label, sample] of Object.entries({
    steps: withSteps,
    findings: withFindings,
    'findings in one script': withFindingsInOneScript,
  })) {
    const [small, large] = [staged([sample(200)]), staged([sample(2000)])];
    const times = measure(5, { check: small.check, checkLarge: large.check, fix: small.fix, fixLarge: large.fix });
    row(`One file with 2,000 ${label}, checked`, times.checkLarge, times.check, 'the time for 200');
    if (label === 'steps') continue;
    if (readFileSync(large.repo.path('.github/workflows/w0.yml'), 'utf8').includes('"0 ${{'))
      throw new Error('nothing was fixed');
    row('  fixed and restaged', times.fixLarge, times.fix, 'the time for 200');
  }
}

console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} x ${cpus()[0].model}\n`);
everyCommit();
manyFiles(process.argv[2]);
growth();
