import assert from 'node:assert/strict';
import { test } from 'node:test';
import { repository } from '../support/sandbox.js';
import { PATH, workflowOf } from '../support/workflows.js';

const ACTION_PATH = '.github/actions/greet/action.yml';
const CALLER = workflowOf('- uses: ./.github/actions/greet\n  with:\n    name: ${{ github.event.issue.title }}\n');
const ACTION = `inputs:
  name: {}
runs:
  using: composite
  steps:
    - shell: bash
      run: echo "\${{ inputs.name }}"
`;

const placeOf = ({ path, line }) => `${path}:${line}`;
const routesIn = (repo) =>
  repo
    .json()
    .findings.map(({ rule, location, flow }) => [rule, placeOf(location), ...flow.map((hop) => placeOf(hop.location))]);

test('with both files staged, the finding is at the sink, and its flow starts in the caller', () => {
  const repo = repository().stage({ [PATH]: CALLER, [ACTION_PATH]: ACTION });
  assert.deepEqual(routesIn(repo), [['script-injection', `${ACTION_PATH}:7`, `${PATH}:9`]]);
  assert.equal(repo.wfHook('--fix').status, 0);
  assert.equal(repo.read(PATH), CALLER);
});

test('with only the caller staged, the finding is at its with:, and the action is left alone', () => {
  const repo = repository()
    .commit({ [ACTION_PATH]: ACTION })
    .stage({ [PATH]: CALLER });
  assert.deepEqual(routesIn(repo), [['script-injection', `${PATH}:9`, `${PATH}:9`, `${ACTION_PATH}:7`]]);
  const [{ codeFlows }] = JSON.parse(repo.wfHook('--format', 'sarif').stdout).runs[0].results;
  const { physicalLocation } = codeFlows[0].threadFlows[0].locations.at(-1).location;
  assert.equal(physicalLocation.artifactLocation.uri, ACTION_PATH);
  assert.equal(repo.wfHook('--fix').status, 1);
  assert.equal(repo.read(ACTION_PATH), ACTION);
});
