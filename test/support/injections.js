// Holds an injection fix to its promise, by running the job before and after it.
import assert from 'node:assert/strict';
import { fix } from '../../dist/index.js';
import { CANARY, runJob } from './runner.js';
import { indent, workflowOf } from './workflows.js';

const SOURCES = {
  title: 'github.event.issue.title',
  body: 'github.event.issue.body',
  branch: 'github.head_ref',
  number: 'github.event.issue.number',
};

export const ONLY_INJECTIONS = { rules: { 'insufficient-permissions': 'off', 'env-file-injection': 'off' } };

/** Spells out the short names in expressions: `${{ title }}` is the issue's title. */
export function withSources(text) {
  return text.replace(/\$\{\{.*?\}\}/g, (expression) =>
    expression.replace(/(?<![.\w'])(title|body|branch|number)\b/g, (name) => SOURCES[name]),
  );
}

/** A step that runs `scalar`, which is YAML, in a shell or in github-script. */
export function stepOf(shell, scalar) {
  if (shell !== 'github-script') return `- shell: ${shell}\n  run: ${indent(scalar, 4).trimStart()}\n`;
  return `- uses: actions/github-script@v8\n  with:\n    script: ${indent(scalar, 6).trimStart()}\n`;
}

export function workflowRunning(shell, script) {
  return workflowOf(stepOf(shell, `|\n${withSources(script)}`));
}

function contextsWith(text, word = text) {
  const issue = { title: text, body: text, number: 7, labels: [{ name: text }] };
  return {
    github: { head_ref: word, event: { issue } },
    inputs: { version: word, args: word },
    secrets: { KEY: 'k$y' },
  };
}

const inShell = `touch ${CANARY}`;
const inJavaScript = `require(\`fs\`).writeFileSync(\`${CANARY}\`, \`\`)`;
const inPython = `open(bytes([${[...Buffer.from(CANARY)]}]), chr(119))`;

/** For each language, values that break out of one kind of place or another. */
const ATTACKS = {
  shell: [
    `$(${inShell})`,
    `'$(${inShell})'`,
    `\n${inShell}\n`,
    `x\nEOF\n${inShell}\ncat <<EOF\n`,
    `\`${inShell}\``,
    `"; ${inShell}; "`,
    `a[$(${inShell})]`,
    `x -o -v a[$(touch\${IFS}${CANARY})] -o x`,
  ],
  javascript: [
    `' + ${inJavaScript} + '`,
    `" + ${inJavaScript} + "`,
    `\${${inJavaScript}}`,
    `\n${inJavaScript}//`,
    `*/${inJavaScript}/*`,
  ],
  python: [`' + str(${inPython}) + '`, `" + str(${inPython}) + "`, `\n${inPython}#`].concat(
    ["'''", '"""'].map((quotes) => `${quotes} + str(${inPython}) + ${quotes}`),
  ),
};

function attacksOn(text) {
  const python = text.includes('python') ? ATTACKS.python : [];
  const javascript = /github-script|node/.test(text) ? ATTACKS.javascript : [];
  return [...python, ...javascript, ...ATTACKS.shell];
}

const EVERY_ATTACK = `${Object.values(ATTACKS).flat().join(' ')} \\ * é`;

export function fixed(text, config = {}) {
  return fix(text, { config: { ...ONLY_INJECTIONS, ...config } });
}

/** A hostile value that runs in the workflow, if one is among the `tries` likeliest. */
function attackThatRuns(text, tries) {
  const likeliest = attacksOn(text).slice(0, tries);
  return likeliest.find((attack) => runJob(text, contextsWith(attack)).fired);
}

/**
 * Asserts that `after` does what `before` did for an ordinary value, and that no hostile value runs in it.
 * Returns whether a hostile value did run before, which shows that the check could have failed.
 */
export function assertSameButSafe(before, after, { tries = Infinity } = {}) {
  const values = contextsWith('Fix the build', 'fix/v1.2');
  const [was, is] = [runJob(before, values), runJob(after, values)];
  assert.equal(was.status, 0, `the original fails: ${was.errors}\n${before}`);
  assert.deepEqual([is.output, is.status], [was.output, 0], `${is.errors}\n${before}\n${after}`);

  const working = attackThatRuns(before, tries);
  const attack = working ?? EVERY_ATTACK;
  assert.ok(!runJob(after, contextsWith(attack)).fired, `${JSON.stringify(attack)} runs in\n${after}`);
  return working !== undefined;
}

/** Asserts that a value full of syntax is printed exactly as it was given. */
export function assertStaysText(text) {
  const { output, errors } = runJob(text, contextsWith(EVERY_ATTACK));
  assert.ok(output.includes(EVERY_ATTACK), `the value is changed by\n${text}\n${output}${errors}`);
}
