// Decides what a job's own block should grant.
import { grantsFor } from '../token/need.js';
import type { JobNeeds } from '../token/need.js';
import { needsOf } from '../token/needs.js';
import type { Job, Workflow } from '../workflow/model.js';
import { allows, CONTENTS_READ, shortfall, unionOf } from '../workflow/permissions.js';
import type { Grants, Level, PermissionsBlock } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';

export function isOnlyContentsRead(grants: Grants): boolean {
  return shortfall(CONTENTS_READ, grants).size === 0;
}

/** Anyone can read a public repository, but a called workflow's reads must be granted all the same. */
function withoutNeedlessReads(project: Project, job: Job, grants: Grants): Grants {
  if (!project.settings.publicRepository || job.uses || isOnlyContentsRead(grants)) return grants;
  const writes = new Map([...grants].filter(([, level]) => level === 'write'));
  return writes.size > 0 ? writes : CONTENTS_READ;
}

/** For a job that had no limits. Includes guesses for what is unresolved. */
export function inferredGrants(project: Project, job: Job): Grants {
  const { needs, unknowns } = needsOf(project, job);
  return withoutNeedlessReads(project, job, unionOf(grantsFor(needs), ...unknowns.map(({ guess }) => guess)));
}

function possibleGrants({ needs, mayUseIdToken }: JobNeeds): Grants {
  return unionOf(
    needs.map(({ scope, level }) => [scope, level]),
    mayUseIdToken ? [['id-token', 'write']] : [],
  );
}

/** What some job of the workflow is shown to need. */
function shownNeeds(project: Project, workflow: Workflow): Grants {
  return project.memo(shownNeeds, workflow, () =>
    unionOf(
      ...workflow.jobs.map((job) => {
        const { needs, mayUseIdToken } = needsOf(project, job);
        return possibleGrants({
          needs: needs.filter(({ certainty }) => certainty !== 'rare'),
          mayUseIdToken,
          unknowns: [],
          assumed: [],
        });
      }),
    ),
  );
}

/** The part of `block` that a job should keep. It never grows, and what is in doubt stays. */
export function narrowedGrants(project: Project, job: Job, block: PermissionsBlock): Grants {
  const found = needsOf(project, job);
  if (found.unknowns.length > 0)
    return unionOf(block.grants, grantsFor(found.needs).has('contents') && !job.uses ? CONTENTS_READ : []);
  const possible = possibleGrants(found);
  const shown = shownNeeds(project, job.workflow);
  const kept = [...block.grants].flatMap(([scope, level]): [string, Level][] => {
    // The author listed this scope for a reason that wf-hook has not found. A shorthand says nothing about any one scope.
    const unexplained = !block.shorthand && !allows(shown, scope, level) && !(scope === 'contents' && level === 'read');
    if (unexplained || allows(possible, scope, level)) return [[scope, level]];
    return possible.has(scope) ? [[scope, 'read']] : [];
  });
  return withoutNeedlessReads(project, job, unionOf(kept, possible.has('contents') && !job.uses ? CONTENTS_READ : []));
}

/** The files whose own fixes decide what this workflow's calling jobs need. */
export function calleePaths(project: Project, workflow: Workflow): string[] {
  return workflow.jobs.flatMap((job) => project.calleeOf(job)?.path ?? []);
}
