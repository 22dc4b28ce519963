import assert from 'node:assert/strict';
import { chmodSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { CLI, folder, repository } from '../support/sandbox.js';
import { VULNERABLE } from '../support/workflows.js';
import { succeeds } from './support.js';

const ACTION = `name: Greet
description: Greets
runs:
  using: composite
  steps:
    - shell: bash
      run: echo "\${{ github.event.issue.title }}"`;

const FILES = {
  '.github/workflows/plain.yml': VULNERABLE.replace('echo two', 'echo "${{ github.event.issue.body }}"'),
  '.github/workflows/with space.yml': VULNERABLE.replaceAll('\n', '\r\n'),
  '.github/workflows/工作流.yml': `\uFEFF${VULNERABLE.replace('name: Greet\n', '')}`,
  'tools/greet/action.yml': ACTION,
  ...(process.platform !== 'win32' && { '.github/workflows/"a b"\t*.yml': VULNERABLE }),
};

function staged() {
  const repo = repository().write(FILES);
  chmodSync(repo.path('tools/greet/action.yml'), 0o755);
  repo.git('config', 'diff.noprefix', 'true');
  repo.git('add', '.');
  return repo;
}

const APPLIERS = {
  'git apply --index': (repo, file) => repo.git('apply', '--index', file),
  'patch -p1': (repo, file) => {
    succeeds(repo.run('patch', ['-p1', '--batch', '--fuzz=0', '-i', file]));
    repo.git('add', '.');
  },
};

for (const [name, apply] of Object.entries(APPLIERS)) {
  test(`with ${name}, the whole patch yields the tree that --fix does`, () => {
    const fixed = staged();
    succeeds(fixed.wfHook('--fix'));
    for (const target of [[], ['--all'], ['..']]) {
      const [repo, out] = [staged(), folder()];
      const { stdout } = repo.run(process.execPath, [CLI, '--diff', '--patch', out.path('all.patch'), ...target], {
        cwd: 'tools',
      });
      assert.equal(stdout, out.read('all.patch'));
      apply(repo, out.path('all.patch'));
      assert.equal(repo.git('write-tree'), fixed.git('write-tree'));
    }
  });

  test(`with ${name}, each finding's patch applies alone`, () => {
    const [repo, out] = [staged(), folder()];
    const { findings } = repo.json('--patch-dir', out.root);
    const unfixed = repo.git('write-tree').trim();
    const trees = new Set([unfixed]);
    for (const patch of readdirSync(out.root)) {
      apply(repo, out.path(patch));
      trees.add(repo.git('write-tree').trim());
      repo.git('read-tree', '--reset', '-u', unfixed);
    }
    assert.ok(findings.length > Object.keys(FILES).length);
    assert.equal(trees.size, findings.length + 1);
  });
}

test('under core.autocrlf, git applies the patch of what is staged', () => {
  const repo = repository();
  repo.git('config', 'core.autocrlf', 'true');
  repo.stage({ 'action.yml': `${ACTION}\n`.replaceAll('\n', '\r\n') });
  succeeds(repo.run('git', ['apply', '--index'], { input: repo.wfHook('--diff').stdout }));
  succeeds(repo.wfHook());
  assert.doesNotMatch(repo.read('action.yml'), /[^\r]\n/);
});
