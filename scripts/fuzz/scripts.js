// Fuzzes the readers of bash, JavaScript, Python and PowerShell through the library.
// Usage: node scripts/fuzz/scripts.js [ROUNDS] [SEED] [PART OF A CHECK'S NAME], after a build.
// Needs bash, sh, git and python3.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { Script } from 'node:vm';
import fc from 'fast-check';
import { parse } from 'yaml';
import {
  LARGE_PROGRAMS,
  scriptOf,
  SHELLS_WITH_FUNCTIONS,
  SMALL_PROGRAMS,
} from '../../test/support/function-generators.js';
import { FRAGMENTS, jumbles, LAYOUTS, SCRIPTS, workflowIn } from '../../test/support/generators.js';
import { unlessHung } from '../../test/support/hangs.js';
import { assertSameButSafe, fixed, workflowRunning } from '../../test/support/injections.js';
import { startFuzzing } from './run.js';

const { rounds, seed, report } = startFuzzing(200);
/** Running a script costs about as much as this many fixes. */
const COST_OF_RUNNING = 10;

function fixTwice(before) {
  const result = unlessHung(() => fixed(before));
  assert.equal(fixed(result.text).text, result.text, 'a second fix changes nothing');
  for (const { remediation } of result.findings) assert.doesNotMatch(remediation.text, /was dropped/, before);
  return result;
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
function mutants(shell, scripts) {
  return fc.tuple(scripts, fc.nat(), fc.constantFrom(...FRAGMENTS[shell])).map(([script, at, fragment]) => {
    const pieces = script.match(/\$\{\{ .*? \}\}|[^]/g);
    return pieces.toSpliced(at % pieces.length, 0, fragment).join('');
  });
}

function anyScripts(shell) {
  const written = (programs) => programs.map((program) => scriptOf(program, shell));
  const valid = SHELLS_WITH_FUNCTIONS.includes(shell)
    ? fc.oneof(
        { arbitrary: SCRIPTS[shell], weight: 7 },
        { arbitrary: written(SMALL_PROGRAMS), weight: 2 },
        // Shrinking one of these could take hours if the failure is a hang.
        { arbitrary: written(fc.noShrink(LARGE_PROGRAMS)), weight: 1 },
      )
    : SCRIPTS[shell];
  return fc.oneof(valid, mutants(shell, valid), jumbles(shell));
}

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

/** A program that evaluates its value may go unfixed, but if it is fixed then no value may run in it. */
function functionsRunTheSame(shell, programs, settings) {
  const property = fc.property(programs, LAYOUTS, (program, layout) => {
    const before = workflowIn(layout, shell, scriptOf(program, shell));
    const { text, findings } = fixTwice(before);
    const refusals = findings.filter((finding) => !finding.fixed).map(({ remediation }) => remediation.text);
    if (program.evaluating === undefined) assert.deepEqual(refusals, [], before);
    if (refusals.length === 0) assertSameButSafe(before, text, { tries: 2 });
  });
  fc.assert(property, { seed, ...settings });
}

function keepCompiling(shell) {
  const scriptIn = (text) => {
    const [step] = parse(text).jobs.build.steps;
    return (step.run ?? step.with.script).replace(/\$\{\{ .*? \}\}/gs, 'value');
  };
  // The comment keeps a script that starts with white space from setting the block's indentation.
  const comment = shell === 'github-script' ? '//' : '#';
  const scripts = fc.sample(anyScripts(shell), { seed, numRuns: rounds });
  const befores = scripts.map((script) => workflowRunning(shell, `${comment}\n${script}`));
  const afters = befores.map((before) => unlessHung(() => fixed(before)).text);
  const [was, is] = [befores, afters].map((texts) => COMPILING[shell](texts.map(scriptIn)));
  befores.forEach((before, at) => assert.ok(is[at] || !was[at], `${before}\n${afters[at]}`));
}

for (const shell of Object.keys(SCRIPTS)) report(`${shell}: survives any text`, () => surviveAnyText(shell));
for (const shell of Object.keys(COMPILING)) report(`${shell}: still compiles`, () => keepCompiling(shell));
for (const shell of ['bash', 'sh', 'github-script', 'python'])
  report(`${shell}: runs the same`, () => runTheSame(shell));
for (const shell of SHELLS_WITH_FUNCTIONS) {
  const numRuns = Math.ceil(rounds / COST_OF_RUNNING);
  report(`${shell}: a few functions run the same`, () => functionsRunTheSame(shell, SMALL_PROGRAMS, { numRuns }));
  report(`${shell}: dozens of functions run the same`, () =>
    functionsRunTheSame(shell, LARGE_PROGRAMS, { numRuns: Math.ceil(numRuns / 4), endOnFailure: true }),
  );
}
