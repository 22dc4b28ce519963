// An expression that reads the step's own env: must give the same text once that value is written into it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check, fix } from '../../dist/index.js';
import { lacking, runJob } from '../support/runner.js';
import { workflowOf } from '../support/workflows.js';

const FALLBACK = 'github.event.issue.title || env.D';

function stepWith(value, expression = FALLBACK) {
  return workflowOf(`- env:\n    D: ${value}\n  run: |\n    echo "[\${{ ${expression} }}]"\n`);
}

for (const [value, expression, written] of [
  ['"1.0"', FALLBACK, "|| '1.0' }}"],
  ['1.0', FALLBACK, "|| '1' }}"],
  ['3.10', FALLBACK, "|| '3.1' }}"],
  ['1.2.0', FALLBACK, "|| '1.2.0' }}"],
  ['!!str 1.0', FALLBACK, "|| '1.0' }}"],
  ['True', FALLBACK, "|| 'true' }}"],
  ['~', FALLBACK, "|| '' }}"],
  ["it's", FALLBACK, "|| 'it''s' }}"],
  ['"a: b # c"', FALLBACK, "|| 'a: b # c' }}"],
  ['${{ github.sha }}', FALLBACK, '|| github.sha }}'],
  ["${{ github.sha == 'x' && 'a' || 'b' }}", FALLBACK, "|| (github.sha == 'x' && 'a' || 'b') }}"],
  ['v{1}-${{ github.sha }}', FALLBACK, "|| format('v{{1}}-{0}', github.sha) }}"],
  ["${{ github.sha == 'x' }}", 'env.D && github.event.issue.title', "format('{0}', github.sha == 'x') &&"],
  ['${{ github.sha }}', "github.event.issue.title || format('{0}-dev', env.D)", "format('{0}-dev', github.sha)"],
  ['a', "github.event.issue.title || format('env.D{0}', env['D'])", "format('env.D{0}', 'a')"],
]) {
  test(`${expression}, where D is ${value}`, { skip: lacking('bash') }, () => {
    const before = stepWith(value, expression);
    const after = fix(before).text;
    assert.ok(after.includes(written), after);
    assert.match(after, /# repeats D/);
    assert.deepEqual(check(after), []);
    for (const title of ['', 'two words']) {
      const given = { github: { sha: 'abc', event: { issue: { title } } } };
      assert.deepEqual(runJob(after, given), runJob(before, given));
    }
  });
}

test('there is no fix where the value cannot be written exactly', () => {
  for (const text of [
    stepWith('1e21'),
    stepWith('0.1234567890123456789'),
    stepWith('a', 'github.event.issue.title || env.d'),
    stepWith('a', 'github.event.issue.title || env[github.job]'),
    stepWith('$HOME/a'),
  ]) {
    assert.deepEqual(
      check(text).map(({ remediation }) => remediation.applicability),
      ['manual'],
      text,
    );
  }
});

test('the rewrite to make by hand has the value written in too', () => {
  const [{ remediation }] = check(stepWith('a').replace('echo', 'eval'));
  assert.match(remediation.text, /ISSUE_TITLE: \$\{\{ github\.event\.issue\.title \|\| 'a' \}\}/);
});
