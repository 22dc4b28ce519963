import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { check, fix } from '../../dist/index.js';
import { folder, repository } from '../support/sandbox.js';
import { PATH, workflowOf } from '../support/workflows.js';

/** As docs/reports.md states it. */
const LIMIT = 1_000_000;

const TITLE = '${{ github.event.issue.title }}';

/** A step with `count` findings that can only be fixed together. */
function heredoc(count, first = TITLE) {
  const lines = Array.from({ length: count }, (_, at) => `    ${at}: ${at === 0 ? first : TITLE}\n`);
  return `- run: |\n    cat <<'EOF'\n${lines.join('')}    EOF\n`;
}

const LARGE = workflowOf(heredoc(2000));
const reportOf = (text, format) => folder({ [PATH]: text }).wfHook('--all', '--format', format).stdout;

function assertCarriedByFirst([first, ...others]) {
  assert.deepEqual(Object.keys(first.remediation), ['text', 'applicability', 'patch']);
  assert.ok(others.length > 0);
  for (const { remediation } of others) {
    assert.deepEqual([remediation.patch, remediation.samePatchAs], [undefined, first.fingerprint]);
    assert.equal(remediation.applicability, 'safe');
  }
}

test('each finding carries a shared patch up to the limit, and only the first past it', () => {
  const outcomes = new Set();
  for (let count = 105; count <= 115; count++) {
    const findings = check(workflowOf(heredoc(count)));
    const [{ remediation }] = findings;
    const isCopied = remediation.patch.length * count <= LIMIT;
    outcomes.add(isCopied);
    if (isCopied) for (const each of findings) assert.deepEqual(each.remediation, remediation);
    else assertCarriedByFirst(findings);
  }
  assert.equal(outcomes.size, 2, 'the counts lie on both sides of the limit');
});

test('the one copy fixes all the findings that name it', () => {
  const { findings } = JSON.parse(reportOf(LARGE, 'json'));
  assert.equal(findings.length, 2000);
  assertCarriedByFirst(findings);
  const repo = repository().write({ [PATH]: LARGE, 'fix.patch': findings[0].remediation.patch });
  repo.git('apply', 'fix.patch');
  const fixed = fix(LARGE, { path: PATH });
  assert.equal(repo.read(PATH), fixed.text);
  assert.deepEqual(check(fixed.text), []);
  assertCarriedByFirst(fixed.findings);
});

test('each shared patch has its own carrier, and --patch-dir writes a file for each finding that carries one', () => {
  const files = folder({ [PATH]: workflowOf(heredoc(200) + heredoc(200) + heredoc(2)) });
  const { findings } = files.json('--all', '--patch-dir', 'patches');
  assertCarriedByFirst(findings.slice(0, 200));
  assertCarriedByFirst(findings.slice(200, 400));
  const names = readdirSync(files.path('patches')).sort();
  assert.deepEqual(
    names.map((name) => files.read(`patches/${name}`)),
    [0, 200, 400, 401].map((at) => findings[at].remediation.patch),
  );
});

test('in SARIF the first result has the fix, and the others name it', () => {
  const [first, ...others] = JSON.parse(reportOf(LARGE, 'sarif')).runs[0].results;
  assert.ok(first.fixes[0].artifactChanges[0].replacements.length > 2000);
  assert.equal(others.length, 1999);
  for (const { fixes, properties } of others) {
    assert.deepEqual([fixes, properties.samePatchAs], [undefined, first.partialFingerprints['wfHook/v1']]);
  }
});

test('the first Scorecard probe has the patch, even if its carrier is a finding that Scorecard has no probe for', () => {
  const text = workflowOf(heredoc(200, '${{ inputs.name }}'));
  const [carrier] = check(text, { path: PATH });
  assert.equal(carrier.rule, 'input-injection');
  const probes = JSON.parse(reportOf(text, 'scorecard')).findings.filter(({ remediation }) => remediation);
  assert.deepEqual(
    probes.map(({ remediation }) => remediation.patch),
    [carrier.remediation.patch, ...Array(198).fill(undefined)],
  );
});
