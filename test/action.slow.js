import assert from 'node:assert/strict';
import { cpSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { runAction } from './support/action.js';
import { folder, PROJECT, repository } from './support/sandbox.js';
import { PATH, VULNERABLE } from './support/workflows.js';

test('the action builds itself from a copy of the repository that has no dist/', () => {
  const copy = folder();
  const isSource = (path) => !['.git', 'dist', 'node_modules'].includes(relative(PROJECT, path));
  cpSync(PROJECT, copy.root, { recursive: true, filter: isSource });
  symlinkSync(join(PROJECT, 'node_modules'), copy.path('node_modules'), 'junction');

  const repo = repository().commit({ [PATH]: VULNERABLE });
  const { status, log } = runAction(repo, ['build', 'check', 'conclude'], { actionPath: copy.root });
  assert.equal(status, 1, log);
  assert.match(log, /^::error file=/m);
  assert.equal(repo.git('status', '--porcelain'), '');
});
