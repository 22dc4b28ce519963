import assert from 'node:assert/strict';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { NOT_AS_ROOT, POSIX_ONLY, succeeds } from '../git/support.js';
import { folder, PROJECT } from '../support/sandbox.js';
import { CLEAN, PATH } from '../support/workflows.js';

/** A copy of the build that has no cache yet. */
function installation() {
  const sandbox = folder({ [PATH]: CLEAN, 'user-cache/keep': '' });
  cpSync(join(PROJECT, 'dist'), sandbox.path('dist'), { recursive: true, filter: (path) => !path.endsWith('.cache') });
  for (const name of ['dist', 'user-cache']) chmodSync(sandbox.path(name), 0o755);
  const run = (args, cache = sandbox.path('user-cache')) =>
    succeeds(sandbox.run(process.execPath, ['dist/cli.cjs', ...args], { env: { XDG_CACHE_HOME: cache } }));
  return {
    sandbox,
    run,
    check: (cache) => assert.match(run([PATH], cache), /1 passed/),
    cacheFiles: () => readdirSync(sandbox.path('dist/.cache')).map((name) => sandbox.path('dist/.cache', name)),
  };
}

test('a damaged cache is ignored and replaced', () => {
  const { check, cacheFiles } = installation();
  check();
  const damages = [
    (bytes) => bytes.fill(0xff, 2000, 9000),
    (bytes) => bytes.subarray(0, bytes.length >> 1),
    (bytes) => bytes.subarray(0, 0),
  ];
  for (const damage of damages) {
    const [file] = cacheFiles();
    const damaged = damage(readFileSync(file));
    writeFileSync(file, damaged);
    check();
    assert.ok(!readFileSync(file).equals(damaged));
  }
});

test('a cache of other code of the same length is not used', () => {
  const { sandbox, run, check } = installation();
  check();
  sandbox.write({ 'dist/main.cjs': sandbox.read('dist/main.cjs').replaceAll('passed', 'PASSED') });
  assert.match(run([PATH]), /1 PASSED/);
});

test('no cache is kept in a folder that others can write', POSIX_ONLY, () => {
  const { sandbox, check } = installation();
  for (const name of ['dist', 'user-cache']) chmodSync(sandbox.path(name), 0o777);
  check();
  assert.deepEqual(readdirSync(sandbox.path('user-cache')), ['keep']);
  chmodSync(sandbox.path('user-cache'), 0o700);
  check();
  assert.ok(existsSync(sandbox.path('user-cache/wf-hook')));
  assert.equal(existsSync(sandbox.path('dist/.cache')), false);
});

test('a cache folder that others can write is no longer used', POSIX_ONLY, () => {
  const { sandbox, check, cacheFiles } = installation();
  check();
  for (const file of cacheFiles()) rmSync(file);
  chmodSync(sandbox.path('dist/.cache'), 0o777);
  check();
  assert.deepEqual(cacheFiles(), []);
});

test('a cache folder that cannot be made or reached does no harm', POSIX_ONLY, () => {
  const { sandbox, check } = installation();
  sandbox.write({ 'dist/.cache': 'a file' });
  check();
  chmodSync(sandbox.path('dist'), 0o777);
  check(sandbox.path('x'.repeat(300)));
});

test('a read-only installation works', NOT_AS_ROOT, () => {
  const { sandbox, check } = installation();
  chmodSync(sandbox.path('dist'), 0o555);
  try {
    check();
  } finally {
    chmodSync(sandbox.path('dist'), 0o755);
  }
});
