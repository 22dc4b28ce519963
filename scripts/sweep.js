// Checks every JavaScript file in node_modules and every shell script of the system, each as the script of one step.
// Usage: npm run sweep [-- PART OF A PATH]
// There are too many to give each a process, so all are tried in this one, and only the worst are timed as whole processes.
import { labelOf, measureScript, TARGET_BYTES, TARGET_STARTS } from '../bench/one-script.js';
import { failedRow, row } from '../bench/row.js';
import { countWork } from '../test/support/counted-work.js';
import { javaScriptFiles, shellScripts, withText } from '../test/support/real-scripts.js';
import { HANDED, projectRunning } from '../test/support/script-steps.js';

const WORST_TO_TIME = 20;
/** No target covers the larger scripts, but they too must end and fit the heap. */
const WORST_LARGER_TO_TIME = 3;

const hasTarget = ({ script }) => script.bytes <= TARGET_BYTES;
const descending = (trials, figure) => trials.toSorted((a, b) => b[figure] - a[figure]);

function tryInProcess(script) {
  const read = withText(script);
  const trials = [];
  for (const handed of Object.keys(HANDED)) {
    const start = performance.now();
    try {
      const counted = countWork(projectRunning(read, HANDED[handed]));
      trials.push({ script, handed, ...counted, milliseconds: performance.now() - start });
    } catch (error) {
      failedRow(labelOf(script, handed), error.message);
      // A script that hangs would most likely hang again.
      break;
    }
  }
  return trials;
}

/** The worst trial of each of the worst scripts. */
function worst(trials, figure, count) {
  const byScript = new Map();
  for (const trial of descending(trials, figure)) if (!byScript.has(trial.script)) byScript.set(trial.script, trial);
  return [...byScript.values()].slice(0, count);
}

function worthTiming(trials) {
  const [covered, larger] = [trials.filter(hasTarget), trials.filter((trial) => !hasTarget(trial))];
  const worstBy = (figure) => [
    ...worst(covered, figure, WORST_TO_TIME),
    ...worst(larger, figure, WORST_LARGER_TO_TIME),
  ];
  return [...new Set(['milliseconds', 'work'].flatMap(worstBy))];
}

function timeAsProcess(trial) {
  const { failure, ...times } = measureScript(trial.script, trial.handed);
  if (failure) failedRow(labelOf(trial.script, trial.handed), failure);
  return failure ? [] : [{ ...trial, ...times }];
}

function printSlowest(title, timed) {
  if (timed.length > 0) console.log(`\n${title}`);
  for (const { script, handed, check, node, work } of descending(timed, 'starts').slice(0, 5))
    row(labelOf(script, handed), check, node, `node, ${work} units of work`);
}

const isChosen = ({ path }) => path.includes(process.argv[2] ?? '');
const [javaScript, shell] = [javaScriptFiles().filter(isChosen), shellScripts().filter(isChosen)];
if (javaScript.length + shell.length === 0) throw new Error('no script was found');
console.log(
  `${javaScript.length} JavaScript files and ${shell.length} shell scripts, each in ${Object.keys(HANDED).length} ways`,
);

const trials = [...javaScript, ...shell].flatMap(tryInProcess);
const atBudget = worst(
  trials.filter(({ reachedBudget }) => reachedBudget),
  'work',
  Infinity,
);
console.log(
  `${trials.length} checks ended. ${atBudget.length} scripts reached the work budget, ${atBudget.filter(hasTarget).length} of them up to 200 KB.`,
);
for (const { script, handed } of atBudget) console.log(`  ${labelOf(script, handed)}`);

const timed = worthTiming(trials).flatMap(timeAsProcess);
printSlowest('The slowest up to 200 KB:', timed.filter(hasTarget));
printSlowest(
  'The slowest of the larger ones:',
  timed.filter((trial) => !hasTarget(trial)),
);
const tooSlow = timed.filter((trial) => hasTarget(trial) && trial.starts > TARGET_STARTS);
console.log(
  `\nOf ${timed.filter(hasTarget).length} timed up to 200 KB, ${tooSlow.length} took more than ${TARGET_STARTS} empty node starts.`,
);
if (tooSlow.length > 0) process.exitCode = 1;
