// Safe fixes of unquoted values, run before and after with the values that a caller would ordinarily give.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fix } from '../../dist/index.js';
import { CANARY, lacking, runJob } from '../support/runner.js';
import { repository } from '../support/sandbox.js';
import { PATH, workflowOf } from '../support/workflows.js';

const SHOW = "printf '<%s>'";
const HOSTILE = [
  `$(touch ${CANARY})`,
  `x; touch ${CANARY}`,
  `a[$(touch ${CANARY})]`,
  `x -o -v a[$(touch\${IFS}${CANARY})]`,
];

for (const [name, declaration, script, values] of [
  ['version', '{}', `${SHOW} a HOLE b`, ['1.2.3', '']],
  ['extra-args', '{}', `${SHOW} a HOLE b`, ['', '--one', '--one  --two=2', '.s*']],
  ['thing', '{}', `${SHOW} https://example.com/HOLE/x`, ['a/b', '']],
  ['channel', '{}', 'if [ HOLE != latest ]; then echo other; fi', ['latest', 'beta', '']],
  ['channel', '{}', 'if [ -n HOLE ]; then echo set; fi', ['beta', '']],
  ['count', '{}', 'if [ "HOLE" -eq 1 ]; then echo one; fi', ['1', '2']],
  ['flag', '{ default: "false" }', 'if HOLE; then echo on; else echo off; fi', ['true', 'false']],
  ['flag', '{ default: "false" }', '! HOLE && echo off || echo on', ['true', 'false']],
  ['words', '{}', 'echo HOLE', ['a  b', '']],
]) {
  test(`${script} with inputs.${name}`, { skip: lacking('bash') }, () => {
    const on = `{ workflow_call: { inputs: { ${name}: ${declaration} } } }`;
    const before = workflowOf(`- run: |\n    ${script.replace('HOLE', `\${{ inputs.${name} }}`)}\n`, { on });
    const after = fix(before).text;
    assert.notEqual(after, before);
    const run = (text, value) => runJob(text, { inputs: { [name]: value } });
    for (const value of values) assert.equal(run(after, value).output, run(before, value).output, value);
    for (const value of HOSTILE) assert.equal(run(after, value).fired, false, value);
  });
}

test("a caller by full name counts if the name is origin's, and not if it is another's", () => {
  const action =
    'inputs: { to: {} }\nruns:\n  using: composite\n  steps:\n    - run: echo "${{ inputs.to }}"\n      shell: sh\n';
  const caller = workflowOf('- uses: example/shared@v1\n  with: { to: $HOME }\n');
  const repo = repository().stage({ 'action.yml': action, [PATH]: caller });
  const verdictFrom = (url) => {
    repo.git('config', 'remote.origin.url', url);
    return repo.json().findings[0].remediation.applicability;
  };
  assert.equal(verdictFrom('git@example.com:Example/shared.git'), 'manual');
  assert.equal(verdictFrom('https://example.com/example/other'), 'safe');
});
