// What the tests and the project's scripts see of the analysis beyond the library. It is no part of the package.
import { checkText } from './engine/in-memory.js';
import type { CheckOptions, Finding } from './types.js';
import { totals } from './value/budget.js';
import { Run } from './workflow/project.js';

export { CommitSource } from './git/commit-source.js';
export { check } from './index.js';
export { catalogue } from './programs/catalogue.js';

/** As `check`, but no script is skipped. */
export function checkExhaustively(text: string, options: CheckOptions): Finding[] {
  return checkText(text, options, new Run(true));
}

export const workDone = (): number => totals.work;
export const budgetsReached = (): number => totals.budgetsReached;
