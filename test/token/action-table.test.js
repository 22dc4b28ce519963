import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';

const FOLDER = new URL('../../src/token/actions/', import.meta.url);
const tables = readdirSync(FOLDER).map((name) => [name, JSON.parse(readFileSync(new URL(name, FOLDER), 'utf8'))]);
const entries = tables.flatMap(([, table]) => Object.entries(table));

const WRITE_ONLY = ['id-token', 'copilot-requests'];
const READ_ONLY = ['models', 'vulnerability-alerts'];
const SCOPES = [
  ...['actions', 'artifact-metadata', 'attestations', 'checks', 'code-quality', 'contents', 'conversation'],
  ...['deployments', 'discussions', 'issues', 'packages', 'pages', 'pull-requests', 'security-events', 'statuses'],
  ...WRITE_ONLY,
  ...READ_ONLY,
];

const isFlag = (value) => typeof value === 'boolean';
const isText = (value) => typeof value === 'string';
const isTexts = (value) => Array.isArray(value) && value.every(isText);
const isPattern = (value) => isText(value) && new RegExp(value, 'i') instanceof RegExp;

/** Every key of `object` is one of `fields`, and passes its test. */
function assertFields(object, fields, name) {
  for (const [key, value] of Object.entries(object)) {
    assert.ok(fields[key]?.(value), `${name}: "${key}" cannot be ${JSON.stringify(value)}`);
  }
}

function assertCondition(condition, name) {
  const subjects = { input: isText, env: isText, event: isTexts };
  const tests = { set: isFlag, is: isTexts, isNot: isTexts, matches: isPattern, notMatches: isPattern };
  assertFields(condition, { ...subjects, ...tests, default: isText }, name);
  const count = (keys) => Object.keys(keys).filter((key) => key in condition).length;
  assert.equal(count(subjects), 1, `${name}: a condition has one subject`);
  assert.equal(count(tests), condition.event ? 0 : 1, `${name}: a condition has one test`);
}

function assertNeed(need, entry, name) {
  const { scope, level, reason, via, when = [] } = need;
  const fields = {
    scope: (value) => SCOPES.includes(value),
    level: (value) => /^(read|write)$/.test(value),
    reason: (value) => /^[a-z][\w ./'-]{3,60}$/.test(value),
    via: (value) => /^(git|registry)$/.test(value),
    ...{ inputs: isTexts, when: Array.isArray, optional: isFlag, rare: isFlag },
  };
  assertFields(need, fields, name);
  assert.ok(scope && level && reason, `${name}: a need has a scope, a level and a reason`);
  assert.ok(!(level === 'read' ? WRITE_ONLY : READ_ONLY).includes(scope), `${name}: there is no ${scope}: ${level}`);
  assert.ok(entry.token || via || scope === 'id-token', `${name}: no token can reach its need of ${scope}`);
  for (const condition of when) assertCondition(condition, name);
}

test('the table covers at least 300 actions', () => {
  assert.ok(entries.length >= 300);
});

test('each file holds the names of its own letters, in order', () => {
  for (const [file, table] of tables) {
    const names = Object.keys(table);
    assert.deepEqual(names, names.toSorted(), file);
    const letters = new RegExp(`^[${file === 'a.json' ? '0-9a' : file.replace('.json', '')}]`);
    for (const name of names) assert.match(name, letters);
  }
});

test('every entry names the commit and the files that it was written from', () => {
  for (const [name, { source }] of entries) assert.match(source, /^[\w.-]+\/[\w.-]+@[0-9a-f]{7}: \S/, name);
});

test('every entry says which version it was checked against', () => {
  for (const [name, { checked }] of entries) assert.ok(['newest', 'stored'].includes(checked), name);
});

test('every entry is well formed', () => {
  for (const [name, entry] of entries) {
    assert.match(name, /^[a-z0-9_.-]+(\/[a-z0-9_.-]+)+$/);
    const fields = { token: Boolean, needs: Array.isArray, source: isText, runs: isTexts, routeInput: isText };
    const tool = (value) => /^(goreleaser|semantic-release)$/.test(value);
    assertFields(entry, { ...fields, tool, checked: isText, open: isFlag, registryLogin: isFlag }, name);
    const token = entry.token ?? {};
    assertFields(token, { inputs: isTexts, env: isTexts, default: isFlag, envFirst: isFlag, envToo: isFlag }, name);
    assert.ok(!token.envToo || token.env?.length > 0, `${name}: envToo needs a variable`);
    for (const need of entry.needs) assertNeed(need, entry, name);
  }
});
