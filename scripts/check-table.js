// Reads the table's actions as `wf-hook learn` would if their entries were hidden, and lists where the two disagree.
// Usage: npm run check-table -- FOLDER [ACTION...]
// FOLDER holds clones at OWNER/REPO, in lower case, and each is read at its HEAD. Nothing is fetched.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import internals from '../dist/internals.cjs';
import reader from '../dist/learn.cjs';

const TABLES = new URL('../src/token/actions/', import.meta.url);
const THREADS = ['conversation', 'tracker', 'issues', 'pull-requests'];

const [folder, ...named] = process.argv.slice(2);
if (!folder) throw new Error('usage: npm run check-table -- FOLDER [ACTION...]');

function snapshotOf({ repository }) {
  const clone = [repository, `${repository}.git`].map((name) => resolve(folder, name)).find(existsSync);
  if (!clone) return { failure: `there is no clone of ${repository}` };
  const env = { ...process.env, GIT_DIR: existsSync(join(clone, '.git')) ? join(clone, '.git') : clone };
  const { status, stdout } = spawnSync('git', ['rev-parse', '--verify', 'HEAD^{commit}'], { env, encoding: 'utf8' });
  if (status !== 0) return { failure: `${repository} has no commit` };
  const source = new internals.CommitSource(stdout.trim(), env);
  return { commit: stdout.trim(), source, paths: () => source.paths() };
}

/** Either of issues and pull requests may stand for a scope that depends on the event. */
function serves(granted, { scope, level }) {
  const isOpen = [granted.scope, scope].some((each) => each === 'conversation' || each === 'tracker');
  const isSame = granted.scope === scope || (isOpen && THREADS.includes(granted.scope) && THREADS.includes(scope));
  return isSame && (granted.level === 'write' || level === 'read');
}

const describe = (needs, detail) => [...new Set(needs.map((need) => `${need.scope}: ${need.level} (${need[detail]})`))];

/** Every block has `contents: read`, and no fix grants `id-token` for a JavaScript action, so neither is compared. */
function verdictOn(entry, { needs, unread }) {
  const counts = ({ scope, level }) => scope !== 'id-token' && (scope !== 'contents' || level === 'write');
  const takesVariable = entry.token?.env !== undefined && !entry.token.default;
  const isUsual = (way) => way !== 'registry' && (way !== 'env' || takesVariable);
  const held = unread.filter(({ through }) => through.some(isUsual));
  if (held.length > 0) return ['is held', held.map(({ why, evidence }) => `${why} (${evidence})`)];

  const granted = needs.filter((need) => need.certainty !== 'rare' && counts(need));
  const less = entry.needs.filter((need) => !need.rare && counts(need) && !granted.some((each) => serves(each, need)));
  const more = granted.filter((need) => need.level === 'write' && !entry.needs.some((each) => serves(each, need)));
  const details = [
    ...describe(less, 'reason').map((line) => `lacks ${line}`),
    ...describe(more, 'evidence').map((line) => `adds ${line}`),
  ];
  if (less.length > 0)
    return [less.some(({ level }) => level === 'write') ? 'grants less' : 'lacks only a read', details];
  return [more.length > 0 ? 'grants more' : 'agrees', details];
}

const tables = readdirSync(TABLES).map((name) => JSON.parse(readFileSync(new URL(name, TABLES), 'utf8')));
const entries = tables.flatMap(Object.entries).filter(([name]) => named.length === 0 || named.includes(name));
const totals = { agrees: 0, 'is held': 0, 'grants more': 0, 'grants less': 0, 'lacks only a read': 0 };
for (const [name, entry] of entries) {
  const uses = { kind: 'remote', name, ref: 'HEAD', scalar: { value: `${name}@HEAD` } };
  const [lesson] = await reader.learnAll([uses], async (reference) => snapshotOf(reference));
  if (!lesson?.learned) continue;
  const [verdict, details] = verdictOn(entry, lesson.learned);
  totals[verdict]++;
  if (verdict !== 'agrees') console.log([`${name}: learn ${verdict}`, ...details].join('\n    '));
}
const compared = Object.values(totals).reduce((sum, count) => sum + count);
console.log(`\n${compared} of ${entries.length} entries have a clone.`);
for (const [verdict, count] of Object.entries(totals)) console.log(`learn ${verdict}: ${count}`);
