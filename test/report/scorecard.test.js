import assert from 'node:assert/strict';
import { test } from 'node:test';
import { folder } from '../support/sandbox.js';
import { CLEAN, PATH, VULNERABLE } from '../support/workflows.js';

const reportOn = (text) => JSON.parse(folder({ [PATH]: text }).wfHook('--all', '--format', 'scorecard').stdout);

function workflow(root, job, run = 'make') {
  const block = (permissions) => (permissions ? `permissions: ${permissions}` : '');
  return `on: push\n${block(root)}\njobs:\n  build:\n    ${block(job)}\n    runs-on: ubuntu-latest\n    steps:\n      - run: ${run}\n`;
}

for (const [root, job, score] of [
  ['read-all', '{ contents: write }', 10],
  ['{ issues: write }', '', 10],
  ['{ statuses: write }', '', 9],
  ['{ deployments: write, security-events: write }', '', 8],
  ['{ contents: write }', '{}', 0],
  ['', '', 0],
  ['', '{ contents: write }', 9],
  ['write-all', '', 0],
  ['write-all', '{ contents: read }', 9],
  ['write-all', '{ contents: write }', 0],
]) {
  test(`Token-Permissions is ${score} with ${root || 'nothing'} at the root and ${job || 'nothing'} on the job`, () => {
    const [check] = reportOn(workflow(root, job)).checks;
    assert.deepEqual([check.name, check.score], ['Token-Permissions', score]);
  });
}

test("a job's sensitive write is remarked on, unless a release step explains it", () => {
  const remarks = (run) =>
    reportOn(workflow('{}', '{ contents: write, issues: write }', run))
      .findings.filter(({ probe, outcome }) => probe === 'jobLevelPermissions' && outcome === 'False')
      .map(({ values }) => values.tokenName);
  assert.deepEqual(remarks('make'), ['contents']);
  assert.deepEqual(remarks('npx semantic-release'), []);
});

test('an injection is a probe finding with a patch, and zeroes Dangerous-Workflow', () => {
  const { checks, findings } = reportOn(VULNERABLE);
  const { outcome, location, remediation } = findings.find(({ probe }) => probe.endsWith('ScriptInjection'));
  assert.deepEqual([outcome, location.path, location.lineStart], ['True', PATH, 9]);
  assert.match(remediation.patch, /^\+.*"\$ISSUE_TITLE"/m);
  for (const value of findings.flatMap(({ values }) => Object.values(values))) assert.equal(typeof value, 'string');
  assert.deepEqual([checks[1].name, checks[1].score], ['Dangerous-Workflow', 0]);
  assert.equal(reportOn(CLEAN).checks[1].score, 10);
});

test('--all --fix prints both scores before and after', () => {
  const { stdout } = folder({ [PATH]: VULNERABLE }).wfHook('--all', '--fix');
  assert.match(stdout, /Token-Permissions: 0 -> 10\n.*Dangerous-Workflow: 0 -> 10\n/);
});
