// Decides what a job's own block should grant.
import { grantsFor } from '../token/need.js';
import type { Need } from '../token/need.js';
import { needsOf } from '../token/needs.js';
import type { Job, Workflow } from '../workflow/model.js';
import { allows, CONTENTS_READ, hasWrite, ownBlock, shortfall, unionOf } from '../workflow/permissions.js';
import type { Grants, Level, PermissionsBlock } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';

export function isOnlyContentsRead(grants: Grants): boolean {
  return shortfall(CONTENTS_READ, grants).size === 0;
}

/** Even in a public repository, these cannot be read without a grant. */
const NEVER_PUBLIC = ['packages', 'security-events', 'vulnerability-alerts'];

/** Anyone can read a public repository, but a called workflow's reads must be granted all the same. */
function withoutPublicReads(project: Project, job: Job, grants: Grants): Grants {
  if (!project.settings.publicRepository || job.uses || isOnlyContentsRead(grants)) return grants;
  const rest = new Map([...grants].filter(([scope, level]) => level === 'write' || NEVER_PUBLIC.includes(scope)));
  return rest.size > 0 ? rest : CONTENTS_READ;
}

/** For a job that had no limits. Includes guesses for what is unresolved. */
export function inferredGrants(project: Project, job: Job): Grants {
  const { needs, unknowns } = needsOf(project, job);
  return withoutPublicReads(project, job, unionOf(grantsFor(needs), ...unknowns.map(({ guess }) => guess)));
}

/** The scope that serves a need under `granted`. GitHub may accept either tracker, so the one that is there counts. */
function servingScope({ scope, level }: Need, granted: Grants): string {
  const other = scope === 'issues' ? 'pull-requests' : scope === 'pull-requests' ? 'issues' : undefined;
  return other && !allows(granted, scope, level) && allows(granted, other, level) ? other : scope;
}

/** All that a job may be using of what it is granted. */
function possibleUses(project: Project, job: Job, granted: Grants, counts: (need: Need) => boolean): Grants {
  const { needs, mayUseIdToken } = needsOf(project, job);
  return unionOf(
    needs
      .filter(counts)
      .flatMap((need) => [need.scope, servingScope(need, granted)].map((scope) => [scope, need.level] as const)),
    mayUseIdToken ? [['id-token', 'write']] : [],
  );
}

/** What the jobs that inherit the root's block are shown to need. A job with its own block explains nothing there. */
function shownNeeds(project: Project, workflow: Workflow): Grants {
  const isUsual = ({ certainty }: Need): boolean => certainty !== 'rare';
  return project.memo(shownNeeds, workflow, () => {
    const inheriting = workflow.jobs.filter((job) => !ownBlock(job));
    return unionOf(...inheriting.map((job) => possibleUses(project, job, new Map(), isUsual)));
  });
}

/** The part of `block` that a job should keep. What is in doubt stays. */
export function narrowedGrants(project: Project, job: Job, block: PermissionsBlock): Grants {
  const possible = possibleUses(project, job, block.grants, () => true);
  // A root that loses its writes becomes contents: read, which a block on the job would hide from it.
  const fromRoot = hasWrite(block.grants) && possible.has('contents') && !job.uses ? CONTENTS_READ : [];
  if (needsOf(project, job).unknowns.length > 0) return unionOf(block.grants, fromRoot);

  const shown = shownNeeds(project, job.workflow);
  const kept = [...block.grants].flatMap(([scope, level]): [string, Level][] => {
    // The author listed this scope for a reason that wf-hook has not found. A shorthand says nothing about any one scope.
    const unexplained = !block.shorthand && !allows(shown, scope, level) && !(scope === 'contents' && level === 'read');
    if (unexplained || allows(possible, scope, level)) return [[scope, level]];
    return possible.has(scope) ? [[scope, 'read']] : [];
  });
  return withoutPublicReads(project, job, unionOf(kept, fromRoot));
}

/** The files whose own fixes decide what this workflow's calling jobs need. */
export function calleePaths(project: Project, workflow: Workflow): string[] {
  return workflow.jobs.flatMap((job) => project.calleeOf(job)?.path ?? []);
}
