// Ten times the script, and ten times the steps that call it.
import { GROWING_SCRIPTS } from '../../test/support/growing-scripts.js';
import { HANDED, projectRunning } from '../../test/support/script-steps.js';
import { measure, orFailure } from '../measure.js';
import { failedRow, row } from '../row.js';
import { boundedCommand, stagedProject } from '../staged.js';

/** Ten times this keeps every script within 200 KB. */
const SIZE = 100;
const STEPS = 20;

const checkOf = (script, stepCount) =>
  boundedCommand(stagedProject(projectRunning(script, HANDED['the token and a title'], stepCount)));

function compare(label, small, large) {
  const times = orFailure(() => measure(5, { small, large }));
  if (times.failure) failedRow(label, times.failure);
  else row(label, times.large, times.small, 'the time for a tenth (target 12)');
}

export function scriptGrowth() {
  for (const [shape, ofSize] of Object.entries(GROWING_SCRIPTS)) {
    const [small, large] = [ofSize(SIZE), ofSize(10 * SIZE)];
    const kilobytes = ({ text }) => `${Math.ceil(text.length / 1024)} KB`;
    compare(`${kilobytes(large)} of ${shape}`, checkOf(small, 1), checkOf(large, 1));
    compare(
      `  ${kilobytes(small)} of it, called by ${10 * STEPS} steps`,
      checkOf(small, STEPS),
      checkOf(small, 10 * STEPS),
    );
  }
}
