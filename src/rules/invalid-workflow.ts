import type { Problem, Rule } from './rule.js';

/** Such a file has no model for `check` to look at, so the engine reports it with `invalidFileProblem`. */
export const invalidWorkflow: Rule = {
  name: 'invalid-workflow',
  byDefault: 'error',
  why: 'A file that cannot be read as a workflow cannot be checked, so it is never called clean.',
  check: () => [],
};

export function invalidFileProblem(cause: string, offset: number): Problem {
  const advice = 'Correct the file, and run wf-hook again.';
  return { span: { start: offset, end: offset }, message: cause, subject: cause, values: {}, advice };
}
