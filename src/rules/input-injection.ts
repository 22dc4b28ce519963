import { expansionProblems } from './expansions.js';
import type { Rule } from './rule.js';

export const inputInjection: Rule = {
  name: 'input-injection',
  byDefault: 'warn',
  judges: 'line',
  securityRisk: 'medium',
  why: 'GitHub pastes the value in before the code runs, so whoever sets it can run commands in this job.',
  check: (project, workflow) => expansionProblems(project, workflow, 'collaborator'),
};
