// Things that go wrong during --fix, made to happen for real.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { beforeGit, NOT_AS_ROOT, POSIX_ONLY, succeeds, workflowFolder } from '../git/support.js';
import { CLI, ENV, folder, repository } from '../support/sandbox.js';
import { CLEAN, FIXED, PATH, VULNERABLE } from '../support/workflows.js';

const OTHER = '.github/workflows/other.yml';
const UNSTAGED = '# Not staged\n';

/** Two staged workflows, one of them with an unstaged edit. */
function staged() {
  return repository()
    .stage({ [PATH]: VULNERABLE, [OTHER]: VULNERABLE })
    .write({ [OTHER]: VULNERABLE + UNSTAGED });
}

function assertAll(repo, text) {
  assert.deepEqual([repo.git('show', `:${PATH}`), repo.git('show', `:${OTHER}`)], [text, text]);
  assert.deepEqual([repo.read(PATH), repo.read(OTHER)], [text, text + UNSTAGED]);
  assert.deepEqual(workflowFolder(repo), ['ci.yml', 'other.yml']);
}

function assertRefused({ status, stderr }, reason) {
  assert.equal(status, 2, stderr);
  assert.match(stderr, reason);
}

const fix = (repo, env) => repo.run(process.execPath, [CLI, '--fix'], { env });
const start = (repo, args, stdio = 'ignore') =>
  spawn(process.execPath, [CLI, ...args], { cwd: repo.root, env: ENV, stdio });

test('a locked index changes nothing', () => {
  const repo = staged().write({ '.git/index.lock': 'theirs' });
  const index = readFileSync(repo.path('.git/index'));
  assertRefused(fix(repo), /locked/);
  assert.deepEqual(readFileSync(repo.path('.git/index')), index);
  assert.equal(repo.read('.git/index.lock'), 'theirs');
  assertAll(repo, VULNERABLE);
});

test('an index that is locked at the last moment changes nothing', POSIX_ONLY, () => {
  const repo = staged();
  assertRefused(fix(repo, beforeGit('--index-info', ': > .git/index.lock')), /locked/);
  assertAll(repo, VULNERABLE);
});

test('a file that is staged again during the fix keeps what was staged', POSIX_ONLY, () => {
  const repo = staged().write({ 'newer.yml': CLEAN });
  assertRefused(fix(repo, beforeGit('--index-info', `cp newer.yml ${PATH} && git add ${PATH}`)), /staged again/);
  assert.deepEqual([repo.read(PATH), repo.git('show', `:${PATH}`)], [CLEAN, CLEAN]);
  assert.deepEqual([repo.read(OTHER), repo.git('show', `:${OTHER}`)], [VULNERABLE + UNSTAGED, VULNERABLE]);
});

for (const [name, edit, left] of [
  ['edited', `echo '# Late' >> ${PATH}`, `${VULNERABLE}# Late\n`],
  ['emptied', `: > ${PATH}`, ''],
]) {
  test(`a file that is ${name} between reading and writing is left alone`, POSIX_ONLY, () => {
    // The collision in the other file makes wf-hook run git between the two.
    const repo = staged().write({ [OTHER]: CLEAN });
    assert.match(succeeds(fix(repo, beforeGit('--filters', edit))), /ci\.yml: .* edited meanwhile/);
    assert.equal(repo.read(PATH), left);
    assert.equal(repo.git('show', `:${PATH}`), FIXED);
  });
}

test('a file on disk that is edited between reading and writing is left alone, with exit 2', POSIX_ONLY, async () => {
  // The patch is written between the two, and a named pipe holds wf-hook there until it is read.
  const repo = repository().write({
    [PATH]: VULNERABLE + `      - run: echo "\${{ github.event.issue.body }} ${'x'.repeat(100_000)}"\n`,
  });
  succeeds(repo.run('mkfifo', ['pipe']));
  const exit = once(start(repo, ['--fix', '--patch', 'pipe', PATH]), 'exit');
  succeeds(repo.run('sh', ['-c', `{ echo '# Mine' > ${PATH}; cat >/dev/null; } < pipe`], { timeout: 60_000 }));
  assert.deepEqual(await exit, [2, null]);
  assert.equal(repo.read(PATH), '# Mine\n');
});

for (const moment of ['hash-object', '--index-info', '--stage']) {
  test(`after a kill at git ${moment}, nothing is torn and the next run finishes the work`, POSIX_ONLY, () => {
    const repo = staged();
    const { signal } = fix(repo, { ...beforeGit(moment, 'kill -KILL $PPID'), TMPDIR: repo.path('.git') });
    assert.equal(signal, 'SIGKILL');
    assert.ok([VULNERABLE, FIXED].includes(repo.read(PATH)));
    assert.equal(repo.git('show', `:${PATH}`), VULNERABLE);
    assert.doesNotMatch(succeeds(fix(repo)), /left alone/);
    assertAll(repo, FIXED);
  });
}

/**
 * Node's options for a run that is killed once it has made `count` real calls of a function of node:fs. wf-hook starts no
 * process amid its writes, so nothing outside it could choose such a moment.
 */
function killedAfter(count, call) {
  const script = `const fs = require('node:fs');
const real = fs.${call};
let calls = 0;
fs.${call} = (...args) => {
  real(...args);
  if (++calls === ${count}) process.kill(process.pid, 'SIGKILL');
};
`;
  return ['--require', folder({ 'kill.cjs': script }).path('kill.cjs')];
}

for (const [moment, call, expected] of [
  ['writes', 'fsyncSync', { texts: [VULNERABLE, VULNERABLE, VULNERABLE, VULNERABLE, VULNERABLE], leftovers: 2 }],
  ['renames', 'renameSync', { texts: [FIXED, FIXED, VULNERABLE, VULNERABLE, VULNERABLE], leftovers: 3 }],
]) {
  test(`after a kill amid the ${moment}, nothing is torn and the next run clears up`, POSIX_ONLY, () => {
    const paths = expected.texts.map((_, at) => `.github/workflows/${at}.yml`);
    const repo = repository().stage(Object.fromEntries(paths.map((path) => [path, VULNERABLE])));
    const stagedTree = repo.git('write-tree');
    assert.equal(repo.run(process.execPath, [...killedAfter(2, call), CLI, '--fix']).signal, 'SIGKILL');
    const texts = paths.map((path) => repo.read(path));
    assert.deepEqual({ texts, leftovers: workflowFolder(repo).length - paths.length }, expected);
    assert.equal(repo.git('write-tree'), stagedTree);

    succeeds(fix(repo));
    for (const path of paths) assert.equal(repo.read(path), FIXED);
    assert.equal(repo.git('status', '--porcelain').replace(/^A {2}.*\n/gm, ''), '');
  });
}

test('Ctrl-C waits until the files and the index agree', POSIX_ONLY, () => {
  const repo = staged();
  assert.equal(fix(repo, beforeGit('--index-info', 'kill -INT $PPID')).signal, 'SIGINT');
  assertAll(repo, FIXED);
});

test('a write that fails half way changes no file', POSIX_ONLY, () => {
  const large = VULNERABLE + '# Padding\n'.repeat(5000);
  for (const args of ['--fix', '--fix --all']) {
    const repo = staged().write({ [OTHER]: large });
    assertRefused(
      repo.run('sh', ['-c', `ulimit -f 16; exec "$0" "$1" ${args}`, process.execPath, CLI]),
      /cannot write .*other\.yml/,
    );
    assert.equal(repo.read(OTHER), large);
    assertAll(repo.write({ [OTHER]: VULNERABLE + UNSTAGED }), VULNERABLE);
  }
});

test('when the index cannot be written, the files are put back', POSIX_ONLY, () => {
  const repo = staged().stage(Object.fromEntries(Array.from({ length: 400 }, (_, at) => [`file-${at}`, ''])));
  assertRefused(
    repo.run('sh', ['-c', 'ulimit -f 16; exec "$0" "$1" --fix', process.execPath, CLI]),
    /update-index failed/,
  );
  assertAll(repo, VULNERABLE);
  assert.equal(existsSync(repo.path('.git/index.lock')), false);
});

test('a read-only folder changes nothing', NOT_AS_ROOT, () => {
  const repo = staged();
  chmodSync(repo.path('.github/workflows'), 0o555);
  const result = fix(repo);
  chmodSync(repo.path('.github/workflows'), 0o755);
  assertRefused(result, /cannot write/);
  assertAll(repo, VULNERABLE);
});

test('what a killed run with the same process id left is cleared away', POSIX_ONLY, () => {
  const repo = staged();
  succeeds(
    repo.run('sh', ['-c', ': > .github/workflows/.wf-hook-$$-0.tmp; exec "$0" "$1" --fix', process.execPath, CLI]),
  );
  assertAll(repo, FIXED);
});

test('a second run in the middle of the first does no harm', POSIX_ONLY, () => {
  for (const moment of ['hash-object', '--index-info']) {
    const repo = staged();
    succeeds(fix(repo, beforeGit(moment, `"${process.execPath}" "${CLI}" --fix`)));
    assertAll(repo, FIXED);
  }
});

test('runs that start together end with one fix', async () => {
  const repo = staged();
  const exits = await Promise.all([1, 2, 3].map(() => once(start(repo, ['--fix']), 'exit')));
  assert.ok(exits.some(([status]) => status === 0));
  assertAll(repo, FIXED);
});

test('a reader that has gone away changes neither the work nor the exit status', async () => {
  const repo = staged();
  for (const [flag, expected] of [
    ['--diff', 1],
    ['--fix', 0],
  ]) {
    const child = start(repo, [flag], ['ignore', 'pipe', 'pipe']);
    child.stdout.destroy();
    child.stderr.destroy();
    assert.deepEqual(await once(child, 'exit'), [expected, null]);
  }
  assertAll(repo, FIXED);
});
