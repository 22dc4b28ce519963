// Which outputs, inputs and variables a piece of YAML takes its text from.
import { evaluateNode } from '../../taint/evaluate.js';
import type { Contexts } from '../../taint/evaluate.js';
import { combine, taintFrom, UNTAINTED } from '../../taint/taint.js';
import { matrixValues } from '../../workflow/context.js';
import type { Job } from '../../workflow/model.js';
import type { YamlNode } from '../../workflow/yaml/tree.js';

/** Stands for a name that the writer computes, and so matches every reader. */
const ANY_NAME = '?';

/** What a reader of `name` is listed under. `*` reads them all. */
export const readerKeys = (holder: string, name: string): string[] =>
  [name, ANY_NAME].map((each) => `${holder} ${each}`.toLowerCase());

/** Where the readers of `name` are listed. */
export const writerKeys = (holder: string, name: string | undefined): string[] =>
  (name === undefined ? [ANY_NAME] : [name, '*']).map((each) => `${holder} ${each}`.toLowerCase());

export const stepOutputs = (job: Job, id: string): string => `steps ${job.id} ${id}`;
export const jobOutputs = (id: string): string => `jobs ${id}`;

function keysOf(job: Job | undefined, [context = '', id = '*', field = '*', name = '*']: readonly string[]): string[] {
  if (context === 'env') return readerKeys('variable', id);
  if (context === 'inputs') return readerKeys('inputs', id);
  if (field !== 'outputs' && field !== '*') return [];
  if (context === 'steps' && job) return readerKeys(stepOutputs(job, id), name);
  return context === 'needs' || context === 'jobs' ? readerKeys(jobOutputs(id), name) : [];
}

/** The keys of all that can become part of the node's value. What is only compared is not among them. */
export function referencesIn(node: YamlNode, job: Job | undefined): string[] {
  const direct: Contexts = (names) => {
    const keys = keysOf(
      job,
      names.map((name) => name.toLowerCase()),
    );
    return combine(keys.map((key) => taintFrom('unknown', key, 'text')));
  };
  const contexts: Contexts = (names) => {
    if (names[0]?.toLowerCase() !== 'matrix') return direct(names);
    return job ? combine(matrixValues(job, names.slice(1)).map((each) => evaluateNode(each.node, direct))) : UNTAINTED;
  };
  return evaluateNode(node, contexts).flows.map(({ origin }) => origin);
}
