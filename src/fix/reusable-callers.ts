// GitHub refuses to start a workflow whose caller grants less than it declares, so a block added to one reaches its callers.
import { shellWord } from '../text/shell-word.js';
import { callingJobs } from '../token/job-needs.js';
import { grantsFor } from '../token/need.js';
import { declaredDemand, needsOf } from '../token/needs.js';
import type { Workflow } from '../workflow/model.js';
import { CONTENTS_READ, effectiveBlock, ownBlock, shortfall, unionOf } from '../workflow/permissions.js';
import type { Grants } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';
import type { Edit, Fix } from './operation.js';
import { widenBlock } from './permission-blocks.js';

/** A fix that is not made, and what to do about it. */
export interface Held {
  held: string;
}

/** Completes a fix that makes a workflow declare `added`, with what its local callers then have to grant. */
export function withCallers(project: Project, workflow: Workflow, added: Grants, fix: Fix): Fix | Held {
  const edits: Edit[] = [...fix.edits];
  const outside = new Set<string>();
  const reached = new Set<Workflow>();
  let caveat = fix.caveat;

  const raise = (callee: Workflow, more: Grants): void => {
    if (!callee.triggers.includes('workflow_call') || reached.has(callee)) return;
    const declared = declaredDemand(project, callee);
    if (shortfall(declared, more).size === 0) return;
    reached.add(callee);
    const demand = unionOf(declared, more);
    const callers = callingJobs(project, callee);
    const [unreadable] = project.callersOf(callee).unreadable;
    if (unreadable) caveat ??= `${unreadable} may call this workflow, but cannot be read`;
    if (callers.length === 0)
      caveat ??= `nothing in this repository calls ${callee.path}, and callers elsewhere may grant less than it would declare`;

    for (const caller of callers) {
      const block = effectiveBlock(caller);
      // With no block, the caller's own caller decides, or else a setting that grants at least this.
      if (shortfall(block?.grants ?? CONTENTS_READ, demand).size === 0) {
        if (!block) raise(caller.workflow, demand);
        continue;
      }
      const { needs, unknowns } = needsOf(project, caller);
      const inherited = unknowns.length > 0 && callee !== workflow ? (block?.grants ?? []) : [];
      const stillInherits =
        callee !== workflow ||
        !(
          ownBlock(callee) ??
          fix.edits.some(({ operation }) => 'mapping' in operation && operation.mapping === callee.root)
        );
      const whole = unionOf(demand, inherited, stillInherits ? grantsFor(needs) : []);
      const widened = widenBlock(caller, demand, whole, needs);
      if (widened.length === 0)
        caveat ??= `the permissions of job ${caller.id} in ${caller.workflow.path} are shared through an anchor, and need more`;
      if (stillInherits && !block && unknowns.length > 0)
        caveat ??= `job ${caller.id} in ${caller.workflow.path} would get a block that rests on a guess`;
      edits.push(...widened);
      if (!project.checked.has(caller.workflow.path)) outside.add(caller.workflow.path);
      raise(caller.workflow, whole);
    }
  };
  raise(workflow, added);

  if (outside.size === 0) return { ...fix, edits, caveat };
  const together = [...new Set([workflow.path, ...edits.map((edit) => edit.workflow.path)])];
  return {
    held: `Its callers have to grant what it declares, and ${[...outside].join(', ')} is not being checked. Fix them together: wf-hook --fix ${together.map(shellWord).join(' ')}`,
  };
}
