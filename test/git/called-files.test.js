// A script that a staged workflow calls is read as the index holds it, whatever the work tree has.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { repository } from '../support/sandbox.js';
import { PATH, workflowOf } from '../support/workflows.js';

const WORKFLOW = workflowOf('- uses: actions/checkout@v5\n- run: sh tools/run.sh\n', {
  permissions: '{ contents: read }',
});
const [PUSHES, BUILDS] = ['echo start\ngit push\n', 'echo start\ngit diff\n'];

const rulesOf = (repo) => repo.json().findings.map(({ rule }) => rule);
const calling = (script) =>
  repository()
    .commit({ 'tools/run.sh': script })
    .stage({ [PATH]: WORKFLOW });

test('an unstaged edit of the same length is not read', () => {
  assert.deepEqual(rulesOf(calling(PUSHES).write({ 'tools/run.sh': BUILDS })), ['insufficient-permissions']);
  assert.deepEqual(rulesOf(calling(BUILDS).write({ 'tools/run.sh': PUSHES })), []);
});

test('a script that is checked out with CRLF, or not at all, is read all the same', () => {
  const repo = calling(PUSHES).write({ 'tools/run.sh': PUSHES.replaceAll('\n', '\r\n') });
  assert.deepEqual(rulesOf(repo), ['insufficient-permissions']);
  rmSync(repo.path('tools/run.sh'));
  assert.deepEqual(rulesOf(repo), ['insufficient-permissions']);
});

test('an untracked script is not read', () => {
  const repo = repository()
    .stage({ [PATH]: WORKFLOW })
    .write({ 'tools/run.sh': PUSHES });
  assert.deepEqual(rulesOf(repo), []);
});
