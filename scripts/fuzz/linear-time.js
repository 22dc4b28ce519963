// Looks for scripts whose checking time grows faster than their length.
// Usage: node scripts/fuzz/linear-time.js [ROUNDS] [SEED] [PART OF A CHECK'S NAME], after a build.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { check } from '../../dist/index.js';
import { programsOfSize, scriptOf } from '../../test/support/function-generators.js';
import { FRAGMENTS } from '../../test/support/generators.js';
import { unlessHung } from '../../test/support/hangs.js';
import { ONLY_INJECTIONS, workflowRunning } from '../../test/support/injections.js';
import { HANDED, projectRunning } from '../../test/support/script-steps.js';
import { startFuzzing } from './run.js';

const { rounds, seed, report } = startFuzzing(3);
const EXTENSIONS = { bash: '.sh', 'github-script': '.js', python: '.py' };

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
    'f@() { git log "$1"; f@ "$1/a"; f0 "$(f@ "$1")"; }; f@ "$v"\n',
    'v="$(f "$(f "$v")")"; f() { git log "$1"; }\n',
  ],
  'github-script': [
    "const v@ = '${{ title }}';\n",
    "list.push('a@');\n",
    "f('${{ title }}'); // @\n",
    "s += 'a${{ title }}';\n",
    'function f@(a) { exec.exec(a); return f@(a.left) + f0(a.right); } f@(tree);\n',
    'tree.p@ = f(tree.p@); tree.p@.next = f(tree.last);\n',
  ],
  python: [
    'v@ = "${{ title }}"\n',
    'def f@(a):\n    return a\n',
    's += "${{ title }}"\n',
    'x = ',
    '"a" ',
    'f(a), ',
    'def f@(a):\n    return f@(a.left) + f0(a.right)\n',
    'tree.p@ = f(tree.p@)\n',
  ],
  pwsh: ['$v@ = "${{ title }}"\n', '"${{ title }}" > notes\n', '$s += "${{ title }}"\n', 'a | ', '& $x '],
};

/** Processor time, which a busy machine distorts less than the clock. */
function millisecondsToCheck(text, options) {
  const start = process.cpuUsage();
  unlessHung(() => check(text, options));
  return process.cpuUsage(start).user / 1000;
}

function millisecondsFor(shell, unit, length) {
  const count = Math.ceil(length / unit.length);
  const body = Array.from({ length: count }, (_, at) => unit.replace(/(?<=[a-z ])@/g, at)).join('');
  const opening =
    { 'github-script': "f('${{ title }}');", python: 'f("${{ title }}")' }[shell] ?? 'echo "${{ title }}"';
  return millisecondsToCheck(workflowRunning(shell, `${opening}\n${body}`), { config: ONLY_INJECTIONS });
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

/** How long a program takes to check, by where it stands. A called file goes through the token analysis too. */
const PLACES = {
  'in a step': (program, shell) =>
    millisecondsToCheck(workflowRunning(shell, scriptOf(program, shell)), { config: ONLY_INJECTIONS }),
  'in a file': (program, shell) => {
    const script = { extension: EXTENSIONS[shell], text: scriptOf(program, shell, 'argument') };
    const { workflow, files } = projectRunning(script, HANDED['the token and a title']);
    return millisecondsToCheck(workflow, { files });
  },
};

function functionsScaleLinearly(shell, millisecondsOf) {
  for (const program of fc.sample(programsOfSize(400), { seed, numRuns: rounds })) {
    const timeFor = (functions) => millisecondsOf({ ...program, bodies: program.bodies.slice(0, functions) }, shell);
    const growsFast = (functions) => {
      const long = timeFor(4 * functions);
      return long > 400 && long > 9 * timeFor(functions);
    };
    // Measured twice, to rule out a pause for garbage collection.
    const steep = [25, 100].filter((functions) => growsFast(functions) && growsFast(functions));
    assert.deepEqual(steep, [], `four times ${steep.join(' or ')} functions take over nine times as long`);
  }
}

for (const shell of Object.keys(REPEATED)) report(`${shell}: takes linear time`, () => scaleLinearly(shell));
for (const shell of Object.keys(EXTENSIONS)) {
  for (const [place, millisecondsOf] of Object.entries(PLACES))
    report(`${shell}: functions ${place} take linear time`, () => functionsScaleLinearly(shell, millisecondsOf));
}
