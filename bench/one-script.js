// One real script as the script of one step, for the benchmark and the sweep alike.
import { withText } from '../test/support/real-scripts.js';
import { HANDED, projectRunning } from '../test/support/script-steps.js';
import { EMPTY_NODE, measure, orFailure } from './measure.js';
import { boundedCommand, stagedProject } from './staged.js';

export const TARGET_STARTS = 6;
/** The target holds for scripts up to this size. */
export const TARGET_BYTES = 200 * 1024;

export const labelOf = (script, handed) =>
  `${script.path.replace(/^.*\/node_modules\//, '')} (${Math.ceil(script.bytes / 1024)} KB), handed ${handed}`;

/** Returns `{ check, node, starts }` or `{ failure }`. `handed` is a key of `HANDED`. */
export function measureScript(script, handed) {
  const repo = stagedProject(projectRunning(withText(script), HANDED[handed]));
  return orFailure(() => {
    const { check, node } = measure(5, { check: boundedCommand(repo), node: EMPTY_NODE });
    return { check, node, starts: check.time / node.time };
  });
}
