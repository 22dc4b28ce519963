// GitHub shows a draft release only to those who can write, so reading one takes `contents: write`.
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';
import type { Job, Step, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import type { DraftChance, Use } from './need.js';
import { leavesDraft } from './tools/goreleaser-file.js';
import { REPOSITORY } from './values.js';

/** `repository` is undefined where the read names none. */
export function draftChanceIn(repository: Value | undefined): DraftChance {
  return repository && isKnown(repository) && repository !== REPOSITORY ? 'unlikely' : 'possible';
}

export function draftRead(draft: DraftChance): Use {
  return { scope: 'contents', level: 'write', certainty: 'rare', reason: 'reading draft releases', draft };
}

const MAKES_OR_SEEKS_DRAFT = [
  /\bgh release .{0,500}(--draft\b| -d\b)|^\s*--draft\b/m,
  /draft["']?\s*(:|={1,3})\s*["']?(true|\$)/i,
  /(?<![!\w.]|pull_request|\bpr)\w*\.(is)?draft\s*(\)|&&|and\b)/i,
  /\bupdateRelease\b[^]{0,300}\bdraft\b/,
];
const ABOUT_PULL_REQUESTS = /\bgh pr (create|ready)|create-pull-request/;

function showsDraft({ job, node, uses }: Step): boolean {
  const text = job.workflow.text.slice(node.start, node.end).replace(/^[ \t]*#.*$/gm, '');
  if (!/releas/i.test(text) || (ABOUT_PULL_REQUESTS.test(text) && !text.includes('gh release'))) return false;
  return MAKES_OR_SEEKS_DRAFT.some((sign) => sign.test(text)) || uses?.name === 'release-drafter/release-drafter';
}

/** The steps that can be part of one run with a workflow: its own, its callers', and those of all that they call. */
function stepsAround(project: Project, workflow: Workflow): Step[] {
  const reached = new Set([workflow]);
  for (const each of reached) {
    if (!each.triggers.includes('workflow_call')) continue;
    for (const caller of project.callersOf(each).callers as Job[]) reached.add(caller.workflow);
  }
  for (const each of reached) {
    for (const caller of each.jobs.flatMap((job) => [job, ...job.steps])) {
      const callee = project.calleeOf(caller);
      if (callee) reached.add(callee);
    }
  }
  return [...reached].flatMap(({ jobs }) => jobs.flatMap(({ steps }) => steps));
}

function dealsInDrafts(project: Project, workflow: Workflow): boolean {
  return project.memo(dealsInDrafts, workflow, () =>
    stepsAround(project, workflow).some(
      (step) =>
        showsDraft(step) || (`${step.uses?.name} ${step.run?.value}`.includes('goreleaser') && leavesDraft(project)),
    ),
  );
}

/** The use as it applies in this job's workflow, if it does. */
export function resolveDraft(use: Use, project: Project, job: Job, triggers: readonly string[]): Use[] {
  if (!use.draft) return [use];
  if (dealsInDrafts(project, job.workflow)) return [{ ...use, certainty: 'likely' }];
  // A draft starts no workflow.
  const isPublished = triggers.length > 0 && triggers.every((each) => each === 'release');
  return use.draft === 'unlikely' || isPublished ? [] : [use];
}
