// Scripts are skipped where a cheap look shows that they cannot matter. Tracing them all the same must change nothing.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import internals from '../../dist/internals.cjs';
import { allCases } from '../support/cases.js';
import { javaScriptFiles, sample, SHELL_FOLDERS, shellScripts } from '../support/real-scripts.js';
import { HANDED, projectRunning } from '../support/script-steps.js';

const { check, checkExhaustively, workDone } = internals;
const SEED = 2;

function counted(run) {
  const before = workDone();
  return { findings: run(), work: workDone() - before };
}

/** Returns whether anything was skipped. */
function assertSameFindings(text, options, name) {
  const [usual, exhaustive] = [check, checkExhaustively].map((way) => counted(() => way(text, options)));
  assert.deepEqual(usual.findings, exhaustive.findings, name);
  return usual.work < exhaustive.work;
}

test('skipping changes no finding of any fixture', () => {
  const skipping = [...allCases()].filter(({ text, options, file, line }) =>
    assertSameFindings(text, options, `${file}:${line}`),
  );
  assert.ok(skipping.length > 0, 'nothing was skipped');
});

test('skipping changes no finding for a sample of real scripts', () => {
  const scripts = [...sample(javaScriptFiles(), 40, SEED), ...sample(shellScripts(SHELL_FOLDERS), 10, SEED)];
  const skipping = scripts.flatMap((script) =>
    Object.keys(HANDED).filter((handed) => {
      const { workflow, files } = projectRunning(script, HANDED[handed]);
      // Without a block, the finding spells out all that the job needs.
      const unlimited = workflow.replace(/^permissions:.*\n/m, '');
      return assertSameFindings(unlimited, { files }, `${script.path}, handed ${handed}`);
    }),
  );
  assert.ok(skipping.length > 0, 'nothing was skipped');
});
