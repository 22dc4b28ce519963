// Runs the examples of docs/rules.md.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { check, fix } from '../../dist/index.js';
import { folder } from '../support/sandbox.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const RULES = Object.keys(JSON.parse(read('schema.json')).properties.rules.properties);
const PAGES = read('docs/rules.md')
  .split(/^(?=## )/m)
  .slice(1);
const EXAMPLES = /^Before:\n\n```yaml\n([^`]*)```\n\nAfter(.*):\n\n```yaml\n([^`]*)```/m;
const anywhere = folder();

test('every rule has a page, and explain lists it with the default that the page gives', () => {
  const rows = anywhere.wfHook('explain').stdout.split('\n').slice(0, RULES.length);
  const documented = PAGES.map((page) => /^## (\S+)[^]*?Default: (off|warn|error)/.exec(page).slice(1));
  assert.deepEqual(
    rows.map((row) => row.split(/ +/, 2)),
    documented,
  );
  assert.deepEqual(
    documented.map(([name]) => name),
    RULES,
  );
});

for (const page of PAGES) {
  const [, name] = /^## (\S+)/.exec(page);
  test(`${name}: explain prints the page, and its examples hold`, () => {
    assert.equal(anywhere.wfHook('explain', name).stdout, `${page.trimEnd()}\n`);
    assert.match(page, /^To ignore: /m);

    const [, before, how, after] = EXAMPLES.exec(page);
    const config = { rules: { [name]: 'error' } };
    assert.ok(check(before, { config }).some(({ rule }) => rule === name));
    assert.deepEqual(check(after, { config }), []);

    const fixed = fix(before, { config, unsafeFixes: how.includes('--unsafe-fixes') });
    const isAutomatic = !/by hand|--pin/.test(how);
    if (isAutomatic) assert.equal(fixed.text, after);
    else assert.ok(fixed.findings.some(({ rule, fixed: isFixed }) => rule === name && !isFixed));
  });
}
