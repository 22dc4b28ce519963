// Every language, and the token analysis, must draw the same conclusions from the catalogue.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check } from '../../dist/index.js';
import internals from '../../dist/internals.cjs';
import { workflowRunning } from '../support/injections.js';
import { indent, workflowOf } from '../support/workflows.js';

const programs = [...internals.catalogue()];
const VALUE = 'VALUE';

const quoted = (words) => words.map((word) => `"${word.replace(VALUE, '${{ title }}')}"`);

/** How each language starts a program with these words, and no shell in between. */
const CALLS = {
  bash: ([program, ...args]) => [program, ...quoted(args)].join(' '),
  pwsh: ([program, ...args]) => [program, ...quoted(args)].join(' '),
  python: (words) => `import subprocess\nsubprocess.run([${quoted(words).join(', ')}])`,
  'github-script': ([program, ...args]) => `await exec.exec('${program}', [${quoted(args).join(', ')}])`,
};

function languagesThatFix(words) {
  const fixes = (shell) => {
    const findings = check(workflowRunning(shell, `${CALLS[shell](words)}\n`));
    const injections = findings.filter(({ rule }) => rule === 'script-injection');
    assert.equal(injections.length, 1, `${shell}: ${words.join(' ')}`);
    return injections[0].remediation.applicability !== 'manual';
  };
  return Object.keys(CALLS).filter(fixes);
}

function assertNoneFixes(commands) {
  assert.ok(commands.length > 0);
  const fixed = commands.flatMap((words) => languagesThatFix(words).map((shell) => `${shell}: ${words.join(' ')}`));
  assert.deepEqual(fixed, []);
}

const launchers = programs.flatMap(([name, { launcher }]) => launcher?.after.map((words) => [name, ...words]) ?? []);
const wrappers = programs.flatMap(([name, { wrapper }]) =>
  wrapper ? [wrapper.takesDuration ? [name, '5m'] : [name]] : [],
);

test('no language lets an outsider pick what a launcher or a wrapper runs', () => {
  assertNoneFixes([...launchers, ...wrappers].map((words) => [...words, VALUE]));
});

test('no language fixes a value that an interpreter gets as a file to run', () => {
  assertNoneFixes(programs.filter(([, { interpreter }]) => interpreter).map(([name]) => [name, VALUE]));
});

test('no language fixes a value in an argument that a program evaluates', () => {
  const SYNTAXES = {
    docker: ['run', '--entrypoint', VALUE, 'image'],
    find: ['.', '-exec', VALUE, ';'],
    gh: ['api', '--template', VALUE],
    git: ['rebase', '--exec', VALUE],
  };
  const argumentsFor = ({ kind, options, syntax }) =>
    kind === 'options' ? [options[0], VALUE] : (SYNTAXES[syntax] ?? [VALUE]);
  assertNoneFixes(
    programs
      .filter(([, { evaluates }]) => evaluates)
      .map(([name, { evaluates }]) => [name, ...argumentsFor(evaluates)]),
  );
});

test('every language fixes a value that a program only takes as data', () => {
  const commands = [
    ['git', 'commit', '-m', VALUE],
    ['gh', 'issue', 'create', '--title', VALUE],
    ['curl', '-d', VALUE, 'https://example.com'],
    ['bunx', 'tool', VALUE],
    ['uv', 'run', 'tool', VALUE],
    ['timeout', '5m', 'tool', VALUE],
  ];
  for (const words of commands) assert.deepEqual(languagesThatFix(words), Object.keys(CALLS), words.join(' '));
});

function permissionAdvice(shell, words) {
  const script = indent(CALLS[shell](words), 6);
  const code =
    shell === 'github-script' ? `uses: actions/github-script@v8\n  with:\n    script` : `shell: ${shell}\n  run`;
  const steps = `- env: { GH_TOKEN: '\${{ github.token }}' }\n  ${code}: |\n${script}\n`;
  return check(workflowOf(steps, { on: 'push', permissions: null }))[0].remediation;
}

for (const shell of ['bash', 'pwsh', 'python', 'github-script']) {
  test(`the token analysis sees through every launcher and wrapper in ${shell}`, () => {
    const missed = [...launchers, ...wrappers].filter((words) => {
      const { applicability, patch } = permissionAdvice(shell, [...words, 'gh', 'release', 'create', 'v1']);
      return applicability !== 'safe' || !patch.includes('contents: write');
    });
    assert.deepEqual(missed, []);
  });
}

test('a token in the environment of an inert program holds no fix', () => {
  const inert = programs.filter(([name, { token }]) => /^\w/.test(name) && (token === 'plain' || token === 'cloud'));
  const held = inert.filter(([name]) => permissionAdvice('bash', [name, 'word']).applicability !== 'safe');
  assert.deepEqual(held, []);
});
