// Fuzzes the readers of bash, JavaScript, Python and PowerShell through the library.
// Usage: node scripts/fuzz/scripts.js [ROUNDS] [SEED] [PART OF A CHECK'S NAME], after a build.
// Needs bash, sh and python3.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { runInNewContext, Script } from 'node:vm';
import fc from 'fast-check';
import { parse } from 'yaml';
import { check } from '../../dist/index.js';
import { FRAGMENTS, jumbles, LAYOUTS, SCRIPTS, workflowIn } from '../../test/support/generators.js';
import { assertSameButSafe, fixed, ONLY_INJECTIONS, workflowRunning } from '../../test/support/injections.js';

const [rounds = 200, seed = 1] = process.argv.slice(2, 4).map(Number);
const only = process.argv[4] ?? '';
const HANG_MS = 30_000;
/** Running a script costs about as much as this many fixes. */
const COST_OF_RUNNING = 10;

/** Throws if the work takes so long that it has probably hung. */
const unlessHung = (work) => runInNewContext('work()', { work }, { timeout: HANG_MS });

function fixTwice(before) {
  const result = unlessHung(() => fixed(before));
  assert.equal(fixed(result.text).text, result.text, 'a second fix changes nothing');
  for (const { remediation } of result.findings) assert.doesNotMatch(remediation.text, /was dropped/, before);
  return result;
}

function report(name, work) {
  if (!name.includes(only)) return;
  try {
    work();
    console.log(`ok    ${name}`);
  } catch (error) {
    console.log(`FAIL  ${name}\n${error.message}\n${error.cause?.message ?? ''}`);
    process.exitCode = 1;
  }
}

/** Whether each Python script compiles. One process does them all, and runs none. */
function compilingAsPython(scripts) {
  const program = `
import json, sys
def compiles(text):
    try:
        return bool(compile(text, "script", "exec"))
    except (SyntaxError, ValueError):
        return False
print(json.dumps([compiles(text) for text in json.load(sys.stdin)]))`;
  return JSON.parse(spawnSync('python3', ['-c', program], { input: JSON.stringify(scripts), encoding: 'utf8' }).stdout);
}

function compilesAsJavaScript(script) {
  try {
    return Boolean(new Script(`(async () => {${script}\n})`));
  } catch {
    return false;
  }
}

const COMPILING = {
  python: compilingAsPython,
  bash: (scripts) => scripts.map((input) => spawnSync('bash', ['-n'], { input }).status === 0),
  'github-script': (scripts) => scripts.map(compilesAsJavaScript),
};

/** A valid script with one fragment put in somewhere outside its expressions, which often leaves it valid. */
function mutants(shell) {
  return fc.tuple(SCRIPTS[shell], fc.nat(), fc.constantFrom(...FRAGMENTS[shell])).map(([script, at, fragment]) => {
    const pieces = script.match(/\$\{\{ .*? \}\}|[^]/g);
    return pieces.toSpliced(at % pieces.length, 0, fragment).join('');
  });
}

const anyScripts = (shell) => fc.oneof(SCRIPTS[shell], mutants(shell), jumbles(shell));

function surviveAnyText(shell) {
  const property = fc.property(anyScripts(shell), LAYOUTS, (script, layout) => {
    fixTwice(workflowIn(layout, shell, script));
  });
  fc.assert(property, { seed, numRuns: rounds });
}

function runTheSame(shell) {
  const property = fc.property(SCRIPTS[shell], LAYOUTS, (script, layout) => {
    const before = workflowIn(layout, shell, script);
    const { text, findings } = fixTwice(before);
    assert.deepEqual(
      findings.filter((finding) => !finding.fixed).map(({ remediation }) => remediation.text),
      [],
      before,
    );
    assertSameButSafe(before, text);
  });
  fc.assert(property, { seed, numRuns: Math.ceil(rounds / COST_OF_RUNNING) });
}

function keepCompiling(shell) {
  const scriptOf = (text) => {
    const [step] = parse(text).jobs.build.steps;
    return (step.run ?? step.with.script).replace(/\$\{\{ .*? \}\}/gs, 'value');
  };
  // The comment keeps a script that starts with white space from setting the block's indentation.
  const comment = shell === 'github-script' ? '//' : '#';
  const scripts = fc.sample(anyScripts(shell), { seed, numRuns: rounds });
  const befores = scripts.map((script) => workflowRunning(shell, `${comment}\n${script}`));
  const afters = befores.map((before) => fixed(before).text);
  const [was, is] = [befores, afters].map((texts) => COMPILING[shell](texts.map(scriptOf)));
  befores.forEach((before, at) => assert.ok(is[at] || !was[at], `${before}\n${afters[at]}`));
}

/** Text to repeat, besides each single fragment. `@` becomes the number of the repeat. */
const REPEATED = {
  bash: [
    'echo "${{ title }}"\n',
    'v@="${{ title }}"; if true; then w@=$v@; fi\n',
    'export v@=1; tool\n',
    'echo x >> "$GITHUB_ENV"\n',
    'echo "${{ title }}" >> notes; cat notes\n',
    'x="$x a${{ number }}"\n',
    'f@() { echo "$1"; }; f@ "${{ title }}"\n',
    'v@=$X; [[ $v@ =~ ^[a-z]+$ ]]\n',
    'tool sh ',
    'sh -c \'echo "${{ title }}"\'\n',
  ],
  'github-script': [
    "const v@ = '${{ title }}';\n",
    "list.push('a@');\n",
    "f('${{ title }}'); // @\n",
    "s += 'a${{ title }}';\n",
  ],
  python: ['v@ = "${{ title }}"\n', 'def f@(a):\n    return a\n', 's += "${{ title }}"\n', 'x = ', '"a" ', 'f(a), '],
  pwsh: ['$v@ = "${{ title }}"\n', '"${{ title }}" > notes\n', '$s += "${{ title }}"\n', 'a | ', '& $x '],
};

/** Processor time, which a busy machine distorts less than the clock. */
function millisecondsFor(shell, unit, length) {
  const count = Math.ceil(length / unit.length);
  const body = Array.from({ length: count }, (_, at) => unit.replace(/(?<=[a-z ])@/g, at)).join('');
  const opening =
    { 'github-script': "f('${{ title }}');", python: 'f("${{ title }}")' }[shell] ?? 'echo "${{ title }}"';
  const text = workflowRunning(shell, `${opening}\n${body}`);
  const start = process.cpuUsage();
  unlessHung(() => check(text, { config: ONLY_INJECTIONS }));
  return process.cpuUsage(start).user / 1000;
}

/** Four times the text should take about four times as long, where quadratic time would take sixteen. */
function scaleLinearly(shell) {
  const growsFast = (unit, length) => {
    const long = millisecondsFor(shell, unit, 4 * length);
    // GitHub's validator is itself quadratic in the number of expressions, which shows a little at this size.
    const noticeableMs = unit.includes('${{') ? 1500 : 400;
    return long > noticeableMs && long > 9 * millisecondsFor(shell, unit, length);
  };
  // A single jump, as when garbage collection sets in, does not show again at the next size.
  // Expressions are tried again at the same size, since more would only measure the validator.
  const isQuadratic = (unit) => growsFast(unit, 15_000) && growsFast(unit, unit.includes('${{') ? 15_000 : 60_000);
  const slow = [...REPEATED[shell], ...FRAGMENTS[shell]].filter(isQuadratic);
  assert.deepEqual(slow, []);
}

for (const shell of Object.keys(SCRIPTS)) report(`${shell}: survives any text`, () => surviveAnyText(shell));
for (const shell of Object.keys(COMPILING)) report(`${shell}: still compiles`, () => keepCompiling(shell));
for (const shell of ['bash', 'sh', 'github-script', 'python'])
  report(`${shell}: runs the same`, () => runTheSame(shell));
for (const shell of Object.keys(REPEATED)) report(`${shell}: takes linear time`, () => scaleLinearly(shell));
