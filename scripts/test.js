// Runs the test files whose names end in the given suffix. Node 20 takes no globs, and Windows shells expand none.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const [suffix, ...options] = process.argv.slice(2);
const files = readdirSync('test', { recursive: true })
  .filter((path) => path.endsWith(suffix))
  .sort();
if (files.length === 0) throw new Error(`no file below test/ ends in ${suffix}`);
const args = [
  '--enable-source-maps',
  '--test',
  '--test-concurrency=2',
  '--test-reporter=spec',
  ...options,
  ...files.map((path) => join('test', path)),
];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
