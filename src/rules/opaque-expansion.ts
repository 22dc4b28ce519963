import { expansionProblems } from './expansions.js';
import type { Rule } from './rule.js';

export const opaqueExpansion: Rule = {
  name: 'opaque-expansion',
  byDefault: 'off',
  judges: 'line',
  securityRisk: 'low',
  why: 'wf-hook cannot tell who controls this value, and GitHub pastes it in before the code runs.',
  check: (project, workflow) => expansionProblems(project, workflow, 'unknown'),
};
