import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { check } from '../../dist/index.js';
import { assertSoundFix } from '../support/fix-properties.js';
import { repository } from '../support/sandbox.js';
import { styledWorkflow } from '../support/styled-workflows.js';
import { PATH } from '../support/workflows.js';

const envScope = fc.constantFrom('step', 'workflow');

test('in any YAML style, a fix parses, changes only what it claims and is idempotent', () => {
  fc.assert(
    fc.property(styledWorkflow, envScope, (workflow, scope) => void assertSoundFix(workflow, scope)),
    { seed: 20261, numRuns: 200, endOnFailure: true },
  );
});

test('in any YAML style, git turns the patch into the fixed text, and takes each finding’s patch alone', () => {
  const repo = repository();
  let patched = 0;
  const property = fc.property(styledWorkflow, envScope, (workflow, scope) => {
    const { text, patch } = assertSoundFix(workflow, scope);
    fc.pre(patch !== '');
    repo.write({ [PATH]: workflow.text, 'all.patch': patch });
    for (const own of new Set(
      check(workflow.text, { path: PATH }).flatMap(({ remediation }) => remediation.patch ?? []),
    )) {
      repo.write({ 'own.patch': own }).git('apply', '--check', 'own.patch');
    }
    repo.git('apply', 'all.patch');
    assert.equal(repo.read(PATH), text);
    patched++;
  });
  fc.assert(property, { seed: 20262, numRuns: 60, endOnFailure: true });
  assert.equal(patched, 60);
});
