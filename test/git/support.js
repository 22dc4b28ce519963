import assert from 'node:assert/strict';
import { chmodSync, readdirSync } from 'node:fs';
import { delimiter } from 'node:path';
import { folder, repository } from '../support/sandbox.js';
import { FIXED, PATH } from '../support/workflows.js';

export const POSIX_ONLY = { skip: process.platform === 'win32' && 'needs POSIX modes, links or signals' };
export const NOT_AS_ROOT = { skip: POSIX_ONLY.skip || (process.getuid() === 0 && 'root may write anywhere') };

export function succeeds({ status, stdout, stderr }) {
  assert.equal(status, 0, stdout + stderr);
  return stdout + stderr;
}

/** A repository with one commit, whose hook runs with these flags. */
export function hooked(...flags) {
  const repo = repository().commit({ 'README.md': 'Hello\n' });
  succeeds(repo.wfHook('install', ...flags));
  return repo;
}

export function tryCommit(repo, options) {
  return repo.run('git', ['commit', '-m', 'Change'], options);
}

export function assertCommitted(repo, { path = PATH, text = FIXED, status = '' } = {}) {
  assert.equal(repo.git('cat-file', 'blob', `HEAD:${path}`), text);
  if (status === '') assert.equal(repo.git('--literal-pathspecs', 'diff-files', '--name-only', '--', path), '');
  assert.equal(repo.git('status', '--porcelain'), status);
}

export function assertRejected(result, reason = /script-injection/) {
  assert.notEqual(result.status, 0);
  assert.match(result.stdout + result.stderr, reason);
}

export function writeScript(sandbox, path, text) {
  sandbox.write({ [path]: text });
  chmodSync(sandbox.path(path), 0o755);
}

export function workflowFolder(repo) {
  return readdirSync(repo.path('.github/workflows'));
}

/**
 * An environment in which `script` runs once, just before the first git command whose arguments hold `word`. In it,
 * `$PPID` is wf-hook. This lets a test act at an exact moment of a real run.
 */
export function beforeGit(word, script) {
  const bin = folder();
  writeScript(
    bin,
    'git',
    `#!/bin/sh
PATH=\${PATH#*:}
case " $* " in *" ${word} "*)
  if mkdir "$0.done" 2>/dev/null; then
    (${script}) </dev/null >/dev/null 2>&1
  fi
esac
exec git "$@"
`,
  );
  return { PATH: bin.root + delimiter + process.env.PATH };
}
