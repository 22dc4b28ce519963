// Counted work repeats exactly, where time does not.
import internals from '../../dist/internals.cjs';
import { unlessHung } from './hangs.js';

const { budgetsReached, check, workDone } = internals;

/** Checks what `projectRunning` returns. */
export function countWork({ workflow, files }) {
  const [workBefore, budgetsBefore] = [workDone(), budgetsReached()];
  unlessHung(() => check(workflow, { files }));
  return { work: workDone() - workBefore, reachedBudget: budgetsReached() > budgetsBefore };
}
