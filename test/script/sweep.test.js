// A sample of `npm run sweep`, and scripts of growing size. It judges counted work, so a busy machine cannot fail it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { countWork } from '../support/counted-work.js';
import { GROWING_SCRIPTS } from '../support/growing-scripts.js';
import { javaScriptFiles, sample, SHELL_FOLDERS, shellScripts } from '../support/real-scripts.js';
import { HANDED, projectRunning } from '../support/script-steps.js';

const WORK_FOR_ANY_SCRIPT = 5000;
const WORK_PER_CHARACTER = 10;

const SEED = 1;
const SIZE = 30;
const STEPS = 5;

function assertWorkFollowsSize(scripts) {
  const problems = scripts.flatMap((script) =>
    Object.keys(HANDED).flatMap((handed) => {
      const { work, reachedBudget } = countWork(projectRunning(script, HANDED[handed]));
      const allowed = WORK_FOR_ANY_SCRIPT + WORK_PER_CHARACTER * script.text.length;
      if (reachedBudget) return [`${script.path}, handed ${handed}, reaches the budget`];
      return work <= allowed ? [] : [`${script.path}, handed ${handed}, takes ${work} units, over ${allowed}`];
    }),
  );
  assert.deepEqual(problems, []);
}

test('work follows size in a sample of real JavaScript', () => {
  const scripts = sample(javaScriptFiles(), 60, SEED);
  assert.equal(scripts.length, 60);
  assertWorkFollowsSize(scripts);
});

test("work follows size in a sample of the system's shell scripts", (context) => {
  const scripts = sample(shellScripts(SHELL_FOLDERS), 20, SEED);
  if (scripts.length === 0) return context.skip('the system has no shell scripts');
  assertWorkFollowsSize(scripts);
});

function workFor(script, stepCount) {
  const { work, reachedBudget } = countWork(projectRunning(script, HANDED['the token and a title'], stepCount));
  // The budget would cap the work, and so hide how it grows.
  assert.ok(!reachedBudget, `${script.text.length} characters in ${stepCount} steps reach the budget`);
  return work;
}

for (const [shape, ofSize] of Object.entries(GROWING_SCRIPTS)) {
  test(`${shape}: ten times the script is at most twelve times the work`, () => {
    const [small, large] = [workFor(ofSize(SIZE), 1), workFor(ofSize(10 * SIZE), 1)];
    assert.ok(large > small, `the script was skipped: both sizes take ${small} units`);
    assert.ok(large <= 12 * small, `${small} units grow to ${large}`);
  });

  test(`${shape}: ten times the steps are at most twelve times the work`, () => {
    const [few, many] = [workFor(ofSize(SIZE), STEPS), workFor(ofSize(SIZE), 10 * STEPS)];
    assert.ok(many <= 12 * few, `${few} units grow to ${many}`);
  });
}
