// What stands between an outsider's pull request and a job.
import { getOrCreate } from '../collections.js';
import { jobOf } from '../workflow/context.js';
import { pathsIn } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import { inRunningOrder } from '../workflow/job-order.js';
import type { Job, Step, Workflow } from '../workflow/model.js';
import { conditionsIn, expansionsIn, fillTemplate } from '../workflow/template.js';
import { child, itemsOf, scalarAt, textAt } from '../workflow/yaml/tree.js';

/** A safeguard that an outsider's pull request has to pass. */
export type Guard = 'same-repository' | 'author' | 'label' | 'access-check' | 'environment';

/** `unreachable`: under this trigger, the job or step never meets a pull request's unmerged code. */
export type Gate = Guard | 'unreachable';

/** Names of actions and outputs that are about who may do what. */
const ACCESS_NAME =
  /permission|membership|authori[sz]|is[-_]?(member|collaborator|maintainer|admin)|slash-command|^github\/(command|branch-deploy)$/i;
const ACCESS_QUERY =
  /getCollaboratorPermissionLevel|checkCollaborator|membership|collaborators\/.*\/permission|author_?association/i;

const IS_FORK = /head(\.repo|_repository)\.fork\b/;
const HEAD_OWNER = /head(\.repo|_repository)\.(full_name|id|owner\.(login|id))\b/;
const AUTHOR = /author_association|\b(triggering_)?actor(_id)?\b|(user|sender)\.(login|id)\b/;

/** One comparison, call or bare value in a condition, and what the condition needs of it. */
interface Test {
  /** The context accesses in it. */
  paths: string[];
  /** What it compares with, in lower case. */
  literal: string | undefined;
  /** Whether it must match, rather than differ. */
  affirms: boolean;
  /** It compares whole values, unlike `startsWith()` and its kin. */
  exact: boolean;
}

function testOf(expression: Expression, truth: boolean): Test {
  const operands = 'operands' in expression ? expression.operands : [];
  const literal = operands.find((operand) => operand.kind === 'literal')?.text.toLowerCase();
  const negations = [!truth, expression.kind === 'test' && expression.operator !== '==', literal === 'false'];
  const affirms = negations.filter(Boolean).length % 2 === 0;
  return { paths: pathsIn(expression), literal, affirms, exact: expression.kind === 'test' };
}

const readsOnly = (paths: readonly string[], path: string): boolean => paths.length === 1 && paths[0] === path;

function excludesPullRequests({ paths, literal, affirms, exact }: Test, trigger: string): boolean {
  if (paths.at(-1)?.endsWith('pull_request.merged')) return affirms;
  if (literal === undefined) return false;
  const namesEvent = (event: string): boolean => (exact ? event === literal : event.includes(literal));
  if (readsOnly(paths, 'github.event_name')) return namesEvent(trigger) !== affirms;
  if (!paths.at(-1)?.endsWith('workflow_run.event')) return false;
  return affirms ? !literal.includes('pull_request') : namesEvent('pull_request');
}

function gateOfTest(test: Test, trigger: string): Gate | undefined {
  const { paths, literal, affirms } = test;
  const readsAny = (pattern: RegExp): boolean => paths.some((path) => pattern.test(path));
  if (excludesPullRequests(test, trigger)) return 'unreachable';
  if (readsAny(IS_FORK)) return affirms ? undefined : 'same-repository';
  if (!affirms) return readsAny(/author_association/) ? 'author' : undefined;
  if (readsAny(HEAD_OWNER)) return 'same-repository';
  if (readsAny(/\.labels?\b/) || (readsOnly(paths, 'github.event.action') && literal === 'labeled')) return 'label';
  if (readsAny(AUTHOR)) return 'author';
  return readsAny(ACCESS_NAME) ? 'access-check' : undefined;
}

/** The gate that a condition cannot be met without. */
function gateOf(condition: Expression, truth: boolean, trigger: string): Gate | undefined {
  const [first] = 'operands' in condition ? condition.operands : [];
  if (condition.kind === 'test' && condition.operator === '!' && first) return gateOf(first, !truth, trigger);
  if (condition.kind !== 'and' && condition.kind !== 'or') return gateOfTest(testOf(condition, truth), trigger);
  const gates = condition.operands.map((operand) => gateOf(operand, truth, trigger));
  const needsAll = (condition.kind === 'and') === truth;
  if (needsAll) return gates.includes('unreachable') ? 'unreachable' : gates.find(Boolean);
  return gates.includes(undefined) ? undefined : (gates.find((gate) => gate !== 'unreachable') ?? 'unreachable');
}

/** An `if:` that mixes `${{ }}` with other text is a string, and so always true. */
function conditionOf({ node }: Job | Step): Expression[] {
  const scalar = scalarAt(node, 'if');
  if (!scalar) return [];
  const { length } = expansionsIn(scalar);
  const isText = length > 1 || (length === 1 && fillTemplate(scalar, () => '').trim() !== '');
  return isText ? [] : conditionsIn(scalar);
}

function checksAccess(step: Step): boolean {
  const code = step.run?.value ?? textAt(step.node, 'with', 'script') ?? '';
  return ACCESS_NAME.test(step.uses?.name ?? '') || ACCESS_QUERY.test(code);
}

function runsWhateverCameBefore(job: Job): boolean {
  const looksAtNeeds = conditionOf(job).some((part) => pathsIn(part).some((path) => path.startsWith('needs.')));
  return /\b(always|cancelled)\(/i.test(textAt(job.node, 'if') ?? '') && !looksAtNeeds;
}

function conditionGates(place: Job | Step, trigger: string): (Gate | undefined)[] {
  return conditionOf(place).map((condition) => gateOf(condition, true, trigger));
}

/** For each job, the gates that stand before its first step, and its first step that checks access. */
type JobGates = Map<Job, { gates: Set<Gate | undefined>; accessCheck: Step | undefined }>;

/** A job has the gates of all the jobs that it waits for, since it is skipped with them. */
function gatesOfJobs(workflow: Workflow, trigger: string): JobGates {
  const types = itemsOf(child(workflow.root, 'on', trigger, 'types')).map((type) => textAt(type));
  const onlyOnLabel = types.length > 0 && types.every((type) => type === 'labeled');
  const found: JobGates = new Map();
  for (const [job, needed] of inRunningOrder(workflow)) {
    const gates = new Set(conditionGates(job, trigger));
    if (onlyOnLabel) gates.add('label');
    if (child(job.node, 'environment')) gates.add('environment');
    for (const earlier of runsWhateverCameBefore(job) ? [] : needed.flatMap((each) => found.get(each) ?? [])) {
      for (const gate of earlier.gates) gates.add(gate);
      if (earlier.accessCheck) gates.add('access-check');
    }
    found.set(job, { gates, accessCheck: job.steps.find(checksAccess) });
  }
  return found;
}

const known = new WeakMap<Workflow, Map<string, JobGates>>();

function gatesInFile(place: Job | Step, trigger: string): (Gate | undefined)[] {
  const job = jobOf(place);
  const byTrigger = getOrCreate(known, job.workflow, () => new Map<string, JobGates>());
  const { gates = [], accessCheck } =
    getOrCreate(byTrigger, trigger, () => gatesOfJobs(job.workflow, trigger)).get(job) ?? {};
  if (!('job' in place)) return [...gates];
  return [
    ...conditionGates(place, trigger),
    ...gates,
    accessCheck && accessCheck.index < place.index ? 'access-check' : undefined,
  ];
}

/**
 * What stands before a step when `trigger` starts it, if anything.
 * `route` is the step, after the jobs and steps that call its file.
 */
export function gateBefore(route: readonly (Job | Step)[], trigger: string): Gate | undefined {
  const gates = route.flatMap((place) => gatesInFile(place, trigger));
  return gates.includes('unreachable') ? 'unreachable' : gates.find(Boolean);
}
