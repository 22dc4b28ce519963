// Runs every case in test/fixtures. docs/architecture.md describes the format.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { parse } from 'yaml';
import { check, fix } from '../../dist/index.js';
import { PATH, workflowOf } from '../support/workflows.js';

const FIXTURES = new URL('../fixtures/', import.meta.url);
const SECTIONS = /^(workflow|steps|file|config|findings|finds|says|changes|unsafe-changes|fixed)$/;

function readCase(body) {
  const sections = { files: {} };
  for (const part of body.split(/^--- /m).slice(1)) {
    const [, name, argument, text] = /^(\S+) ?(.*)\n([^]*)$/.exec(part);
    assert.match(name, SECTIONS);
    const content = text.replace(/\n+$/, '\n');
    if (name === 'file') sections.files[argument] = content;
    else sections[name] = { argument, content };
  }
  return sections;
}

const linesOf = (section) => section?.content.split('\n').filter(Boolean) ?? [];
const changedLines = (patch) =>
  patch
    .split('\n')
    .slice(3)
    .filter((line) => /^[+-]./.test(line));

function runCase(sections) {
  const { workflow, steps, files, config, findings, finds, says, changes, fixed } = sections;
  const unsafeChanges = sections['unsafe-changes'];
  const text = workflow?.content ?? workflowOf(steps.content, steps.argument ? parse(steps.argument) : {});
  const options = { path: workflow?.argument || PATH, files, config: config && parse(config.content) };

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

for (const name of readdirSync(FIXTURES).filter((each) => each.endsWith('.cases'))) {
  describe(name, () => {
    for (const each of readFileSync(new URL(name, FIXTURES), 'utf8').split(/^=== /m).slice(1)) {
      test(each.slice(0, each.indexOf('\n')), () => runCase(readCase(each)));
    }
  });
}
