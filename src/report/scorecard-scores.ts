// Predicts two checks of OpenSSF Scorecard. It honours neither our settings nor ignore comments, so neither does this.
import { lookUp } from '../collections.js';
import type { Problem } from '../rules/rule.js';
import { scriptInjection } from '../rules/script-injection.js';
import { untrustedCheckout } from '../rules/untrusted-checkout.js';
import type { Workflow } from '../workflow/model.js';
import { ownBlock } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';

export interface Score {
  name: string;
  /** From 0 to 10, or -1 where there is no workflow to judge. */
  score: number;
  reason: string;
}

/** The scopes that Scorecard minds, and what a write at the root costs. */
export const SENSITIVE_SCOPES: Record<string, number> = {
  ...{ contents: 10, packages: 10, actions: 10 },
  ...{ 'security-events': 1, deployments: 1, checks: 0.5, statuses: 0.5 },
};

export function scoredWorkflows(project: Project): Workflow[] {
  return [...project.checked]
    .flatMap((path) => project.workflow(path) ?? [])
    .filter(({ kind, root }) => kind === 'workflow' && root);
}

export function dangerousPatterns(
  project: Project,
  workflow: Workflow,
): { injections: Problem[]; checkouts: Problem[] } {
  return {
    injections: scriptInjection.check(project, workflow),
    checkouts: untrustedCheckout.check(project, workflow),
  };
}

function tokenPenalty(workflow: Workflow): number {
  const root = ownBlock(workflow);
  if (root && root.shorthand !== 'write-all') {
    return [...root.grants].reduce(
      (total, [scope, level]) => total + (level === 'write' ? (lookUp(SENSITIVE_SCOPES, scope) ?? 0) : 0),
      0,
    );
  }
  // An open root costs little as long as no job runs with it, or with as much.
  return workflow.jobs.some((job) => (ownBlock(job)?.shorthand ?? (ownBlock(job) ? '' : 'write-all')) === 'write-all')
    ? 10
    : 0.5;
}

export function scoresOf(projects: readonly Project[]): Score[] {
  const files = projects.flatMap((project) => scoredWorkflows(project).map((workflow) => ({ project, workflow })));
  const penalty = files.reduce((total, { workflow }) => total + tokenPenalty(workflow), 0);
  const dangers = files.flatMap(({ project, workflow }) =>
    Object.values(dangerousPatterns(project, workflow)).flat(),
  ).length;
  const scores = [
    {
      name: 'Token-Permissions',
      score: Math.max(0, Math.floor(10 - penalty)),
      reason:
        penalty > 0
          ? 'some workflows leave the token open, or grant sensitive writes at the root'
          : 'every workflow limits the token at its root',
    },
    {
      name: 'Dangerous-Workflow',
      score: dangers > 0 ? 0 : 10,
      reason: `${dangers} script injections and untrusted checkouts`,
    },
  ];
  return files.length > 0 ? scores : scores.map(({ name }) => ({ name, score: -1, reason: 'no workflow was checked' }));
}
