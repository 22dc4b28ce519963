// Runs every case in test/fixtures. docs/architecture.md describes the format.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { check, fix } from '../../dist/index.js';
import { allCases } from '../support/cases.js';

const linesOf = (section) => section?.content.split('\n').filter(Boolean) ?? [];
const changedLines = (patch) =>
  patch
    .split('\n')
    .slice(3)
    .filter((line) => /^[+-]./.test(line));

function runCase({ text, options, sections }) {
  const { findings, finds, says, changes, fixed } = sections;
  const unsafeChanges = sections['unsafe-changes'];

  const found = check(text, options);
  // A case with `finds` in place of `findings` is about detection alone, and leaves open how the fix is spelt.
  const described = found.map(({ location, severity, rule, remediation }) =>
    [location.line, severity, rule, ...(finds ? [] : [remediation.applicability])].join(' '),
  );
  assert.deepEqual(described, linesOf(finds ?? findings));
  const said = found
    .map(({ message, remediation, flow }) => [message, remediation.text, ...flow.map(({ label }) => label)].join('\n'))
    .join('\n');
  for (const phrase of linesOf(says)) assert.ok(said.includes(phrase), `"${phrase}" is not in:\n${said}`);

  const safe = fix(text, options);
  if (fixed) assert.equal(safe.text, fixed.content);
  else if (!finds) assert.deepEqual(changedLines(safe.patch), linesOf(changes));
  assert.equal(fix(safe.text, options).text, safe.text, 'a second fix changes nothing');
  assert.deepEqual(
    check(safe.text, options).filter(({ remediation }) => remediation.applicability === 'safe'),
    [],
    'no safe fix is left',
  );

  const unsafe = fix(text, { ...options, unsafeFixes: true });
  if (unsafeChanges) assert.deepEqual(changedLines(unsafe.patch), linesOf(unsafeChanges));
  assert.equal(
    fix(unsafe.text, { ...options, unsafeFixes: true }).text,
    unsafe.text,
    'a second unsafe fix changes nothing',
  );
}

for (const each of allCases()) {
  test(`${each.file}:${each.line}: ${each.name}`, () => runCase(each));
}

test('each case is on the line that it names', () => {
  for (const { file, line, name } of allCases()) {
    const lines = readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8').split('\n');
    assert.equal(lines[line - 1], `=== ${name}`);
  }
});
