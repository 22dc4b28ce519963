// A fix leaves most jobs as they were, and checking its result need not walk those again.
import type { Job, Step } from '../workflow/model.js';
import { isActionPath } from '../workflow/paths.js';
import type { Project } from '../workflow/project.js';
import { entriesOf } from '../workflow/yaml/tree.js';
import type { Entry } from '../workflow/yaml/tree.js';
import type { JobNeeds } from './need.js';

/** A job's needs, with the text of each local action that went into them. */
export interface Walk {
  job: Job;
  needs: JobNeeds;
  actions: ReadonlyMap<string, string>;
}

/** All that the walk reads of a job's own file. Undefined where other files, or aliases, have a say. */
function inputsOf(job: Job): string | undefined {
  const { text, root, document, triggers, path } = job.workflow;
  if (document.occurrences.size > 0 || triggers.includes('workflow_call') || isActionPath(path)) return undefined;
  const isRead = ({ key }: Entry): boolean => !/^(permissions|jobs)$/i.test(key.value);
  const entries = [...entriesOf(root), ...job.node.entries].filter(isRead);
  return entries.map(({ key, value }) => text.slice(key.start, value.end)).join('\n');
}

function movedTo(job: Job, { needs, unknowns, ...rest }: JobNeeds): JobNeeds {
  const move = <Item extends { at: Job | Step }>(item: Item): Item => ({
    ...item,
    at: 'job' in item.at ? (job.steps[item.at.index] ?? job) : job,
  });
  return { ...rest, needs: needs.map(move), unknowns: unknowns.map(move) };
}

/** The needs that the job had before the project's latest fixes, if those cannot have changed them. */
function reusable(project: Project, job: Job, { job: earlier, needs, actions }: Walk): Walk | undefined {
  const inputs = inputsOf(job);
  if (inputs === undefined || (earlier !== job && inputs !== inputsOf(earlier))) return undefined;
  const isSame = [...actions].every(([path, text]) => project.source.read(path) === text);
  return isSame ? { job, needs: earlier === job ? needs : movedTo(job, needs), actions } : undefined;
}

export function walkUnlessUnchanged(project: Project, job: Job, walk: () => Walk): JobNeeds {
  const latest = project.lineageMemo(walkUnlessUnchanged, () => new Map<string, Walk>());
  const key = `${job.workflow.path}\n${job.id}`;
  const earlier = latest.get(key);
  const result = (earlier && reusable(project, job, earlier)) ?? walk();
  latest.set(key, result);
  return result.needs;
}
