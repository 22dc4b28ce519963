import { posix } from 'node:path';
import { hasToken, MAYBE_TOKEN, OTHER_SECRET, TOKEN } from '../value/credentials.js';
import { outlineOf } from '../value/text.js';
import { UNKNOWN } from '../value/value.js';
import type { Value } from '../value/value.js';
import { inputDeclarations, matrixValues } from '../workflow/context.js';
import type { LockEntry } from '../workflow/lock.js';
import type { Job, Step, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { conditionsIn } from '../workflow/template.js';
import { child, scalarAt, scalarsIn, textAt } from '../workflow/yaml/tree.js';
import { commandNeeds } from './command-needs.js';
import { containerNeeds } from './container-images.js';
import { suspectHiddenUses } from './hidden-uses.js';
import { learnedCallNeeds } from './learned-needs.js';
import { Ledger } from './ledger.js';
import type { JobNeeds } from './need.js';
import { walkUnlessUnchanged } from './reuse.js';
import type { Walk } from './reuse.js';
import { StepWalker } from './step-needs.js';
import { described } from './subject.js';
import { suspectPush } from './unreadable.js';
import { githubValue, mappingValues, nodeValue, oneOf } from './values.js';
import type { Context } from './values.js';

const TOKEN_LIKE = /^((github|gh|repo)[-_]?)?token$/i;

export function callingJobs(project: Project, workflow: Workflow): Job[] {
  return workflow.triggers.includes('workflow_call') ? (project.callersOf(workflow).callers as Job[]) : [];
}

/** What local callers pass as a secret or input, where one of them passes the token. */
function passedToken(
  project: Project,
  workflow: Workflow,
  key: 'secrets' | 'with',
  name: string,
  visited: Workflow[],
): Value | undefined {
  if (!workflow.triggers.includes('workflow_call') || visited.includes(workflow)) return undefined;
  const callers = callingJobs(project, workflow);
  if (callers.length === 0) return TOKEN_LIKE.test(name) ? MAYBE_TOKEN : undefined;
  const passed = callers.map((caller) => {
    const node = child(caller.node, key, name);
    return node ? nodeValue(node, jobContext(project, caller, [...visited, workflow])) : '';
  });
  return passed.some(hasToken) ? oneOf(passed) : undefined;
}

export function jobContext(project: Project, job: Job, visited: Workflow[] = []): Context {
  const { workflow } = job;
  const outer: Context = (path) => {
    const [context, name = '', ...rest] = path.split('.');
    if (path === 'secrets.github_token') return TOKEN;
    if (context === 'github') return githubValue([name, ...rest].join('.'));
    // A secret that is picked by a computed name, or the whole context, may be the token.
    if (context === 'secrets')
      return name === '*' || !name
        ? MAYBE_TOKEN
        : (passedToken(project, workflow, 'secrets', name, visited) ?? OTHER_SECRET);
    if (context !== 'inputs' || !/token|key|pass|auth|secret/.test(name)) return UNKNOWN;
    const byDefault = inputDeclarations(workflow, name).some(({ value }) =>
      /github[._]token/i.test(textAt(value, 'default') ?? ''),
    );
    return byDefault ? MAYBE_TOKEN : (passedToken(project, workflow, 'with', name, visited) ?? UNKNOWN);
  };
  return (path) => {
    const values = path.startsWith('matrix.') ? matrixValues(job, path.split('.').slice(1)) : [];
    return values.length > 0 ? oneOf(values.map(({ node }) => nodeValue(node, outer))) : outer(path);
  };
}

/** The events that can start a workflow, its local callers' included. */
function effectiveTriggers(project: Project, workflow: Workflow): string[] {
  const reached = new Set([workflow]);
  const triggers = new Set<string>();
  for (const each of reached) {
    const callers = callingJobs(project, each);
    for (const caller of callers) reached.add(caller.workflow);
    for (const trigger of each.triggers) if (trigger !== 'workflow_call' || callers.length === 0) triggers.add(trigger);
  }
  return [...triggers];
}

/** Walks the ledger's job. `around` may leave a step out. */
export function walkSteps(
  ledger: Ledger,
  context: Context,
  around = (_: Step, walk: () => void): void => walk(),
): void {
  const { job } = ledger;
  const { workflow } = job;
  containerNeeds(job, context, ledger);

  const env = new Map([workflow.root, job.node].flatMap((node) => mappingValues(child(node, 'env'), context)));
  const folder = [job.node, workflow.root]
    .map((node) => scalarAt(node, 'defaults', 'run', 'working-directory'))
    .find(Boolean);
  const walker = new StepWalker(
    { env, context, depth: 0, directory: folder ? posix.normalize(outlineOf(nodeValue(folder, context))) : '.' },
    ledger,
  );
  const jobConditions = workflow.triggers.includes('issue_comment')
    ? conditionsIn(scalarAt(job.node, 'if'))
    : undefined;
  for (const step of job.steps) {
    ledger.at = step;
    ledger.conditions = jobConditions ? [...jobConditions, ...conditionsIn(scalarAt(step.node, 'if'))] : [];
    around(step, () => walker.walk(step));
  }
  ledger.settleConversations();
  // Steps see several values of a matrix as one unknown, so the commands among them are looked over here.
  const commands = scalarsIn(child(job.node, 'strategy')).map(({ value }) => value);
  ledger.at = job;
  if (!ledger.pushesWithGit)
    suspectPush(described('a command in its matrix'), commands.join('\n'), { directory: '.' }, ledger);
}

function ledgerFor(project: Project, job: Job): Ledger {
  return new Ledger(project, job, effectiveTriggers(project, job.workflow), commandNeeds);
}

function needsIn({ needs, unknowns, assumed, stale, mayUseIdToken }: Ledger): JobNeeds {
  return { needs, unknowns, assumed, stale, mayUseIdToken };
}

function walk(project: Project, job: Job): Walk {
  const ledger = ledgerFor(project, job);
  walkSteps(ledger, jobContext(project, job));
  suspectHiddenUses(ledger);
  return { job, needs: needsIn(ledger), actions: ledger.localActions };
}

/** What the jobs without a block need, in another repository's workflow that this job calls. */
export function learnedJobNeeds(project: Project, job: Job, entry: LockEntry): JobNeeds {
  const ledger = ledgerFor(project, job);
  learnedCallNeeds(entry, jobContext(project, job), ledger);
  return needsIn(ledger);
}

/** What a job's own steps need of the token. */
export function stepNeedsOf(project: Project, job: Job): JobNeeds {
  return project.memo(stepNeedsOf, job, () => walkUnlessUnchanged(project, job, () => walk(project, job)));
}
