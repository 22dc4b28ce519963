import { getOrCreate } from '../collections.js';
import type { Job, Workflow } from './model.js';
import { child, itemsOf, textAt } from './yaml/tree.js';

/** Each job with those that it needs, which come before it. Jobs in a cycle, which GitHub refuses, come last. */
export function inRunningOrder({ jobs }: Workflow): Map<Job, Job[]> {
  const byId = new Map(jobs.map((job) => [job.id.toLowerCase(), job]));
  const neededBy = (job: Job): Job[] =>
    itemsOf(child(job.node, 'needs')).flatMap((need) => byId.get(textAt(need)?.toLowerCase() ?? '') ?? []);
  const waiting = new Map(jobs.map((job) => [job, new Set(neededBy(job))]));
  const dependants = new Map<Job, Job[]>();
  for (const [job, needs] of waiting)
    for (const need of needs) getOrCreate(dependants, need, (): Job[] => []).push(job);

  const ordered = new Set(jobs.filter((job) => waiting.get(job)?.size === 0));
  for (const done of ordered) {
    for (const job of dependants.get(done) ?? []) {
      const needs = waiting.get(job);
      if (needs?.delete(done) && needs.size === 0) ordered.add(job);
    }
  }
  return new Map([...ordered, ...jobs].map((job) => [job, neededBy(job)]));
}
