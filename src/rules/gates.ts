// What stands between an outsider's pull request and a job.
import { pathsIn } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import type { Job, Step } from '../workflow/model.js';
import { conditionsIn } from '../workflow/template.js';
import { child, itemsOf, scalarAt, textAt } from '../workflow/yaml/tree.js';

/** Under this trigger, the job or step never meets a pull request's unmerged code. */
export const UNREACHABLE = 'unreachable';

const ACCESS_CHECK =
  /permission|membership|authori[sz]|is[-_]?(member|collaborator|maintainer|admin)|slash-command|^github\/(command|branch-deploy)$/i;

/** Which gate a test is, given whether it has to be true or false. */
function gateOfTest(test: Expression, truth: boolean, trigger: string): string | undefined {
  const paths = pathsIn(test).join(' ');
  const operands = test.kind === 'test' || test.kind === 'call' ? test.operands : [];
  const literal = operands.find((operand) => operand.kind === 'literal')?.text.toLowerCase();
  const affirms = (truth === (test.kind !== 'test' || test.operator === '==')) === (literal !== 'false');

  if (paths === 'github.event_name' && test.kind === 'test')
    return affirms === (literal === trigger) ? undefined : UNREACHABLE;
  if (/workflow_run\.event$/.test(paths) && test.kind === 'test' && literal) {
    return affirms === literal.startsWith('pull_request')
      ? undefined
      : affirms || literal === 'pull_request'
        ? UNREACHABLE
        : undefined;
  }
  if (/pull_request\.merged$/.test(paths)) return affirms ? UNREACHABLE : undefined;
  if (/head(\.repo|_repository)\.fork\b/.test(paths)) return affirms ? undefined : 'a same-repository test';
  if (!affirms) return /author_association/.test(paths) ? 'a test of the author' : undefined;
  if (/head(\.repo|_repository)\.(full_name|id|owner\.login|name)\b/.test(paths)) return 'a same-repository test';
  if (/\.labels?\./.test(paths) || (paths === 'github.event.action' && literal === 'labeled')) return 'a label';
  if (/author_association|\b(triggering_)?actor\b|(user|sender)\.(login|id)\b/.test(paths))
    return 'a test of the author';
  return ACCESS_CHECK.test(paths) ? 'an access check' : undefined;
}

/** The gate that a condition cannot be met without. */
function gateOf(condition: Expression, truth: boolean, trigger: string): string | undefined {
  const [first] = 'operands' in condition ? condition.operands : [];
  if (condition.kind === 'test' && condition.operator === '!' && first) return gateOf(first, !truth, trigger);
  if (condition.kind !== 'and' && condition.kind !== 'or') return gateOfTest(condition, truth, trigger);
  const gates = condition.operands.map((operand) => gateOf(operand, truth, trigger));
  if ((condition.kind === 'and') === truth) return gates.includes(UNREACHABLE) ? UNREACHABLE : gates.find(Boolean);
  return gates.includes(undefined) ? undefined : (gates.find((gate) => gate !== UNREACHABLE) ?? UNREACHABLE);
}

function checksAccess(step: Step): boolean {
  const code = step.run?.value ?? textAt(step.node, 'with', 'script') ?? '';
  return (
    ACCESS_CHECK.test(step.uses?.name ?? '') ||
    /getCollaboratorPermissionLevel|checkCollaborator|[mM]embership|collaborators\/.*\/permission|author_association/.test(
      code,
    )
  );
}

/** A job and all that it waits for, since it is skipped with them. */
function prerequisitesOf(job: Job): Set<Job> {
  const reached = new Set([job]);
  for (const each of reached) {
    const condition = conditionsIn(scalarAt(each.node, 'if'));
    if (
      /\b(always|cancelled)\(/.test(textAt(each.node, 'if') ?? '') &&
      condition.every((part) => pathsIn(part).length === 0)
    )
      continue;
    const ids = itemsOf(child(each.node, 'needs')).map((need) => textAt(need));
    for (const other of job.workflow.jobs) if (ids.includes(other.id)) reached.add(other);
  }
  return reached;
}

/** What guards a job or step when `trigger` starts it: a description, `UNREACHABLE`, or undefined for nothing. */
export function gateBefore(place: Job | Step, trigger: string): string | undefined {
  const job = 'job' in place ? place.job : place;
  const jobs = [...prerequisitesOf(job)];
  const conditions = [place, ...jobs].flatMap(({ node }) => conditionsIn(scalarAt(node, 'if')));
  const gates = conditions.map((condition) => gateOf(condition, true, trigger));
  if (gates.includes(UNREACHABLE)) return UNREACHABLE;

  const types = itemsOf(child(job.workflow.root, 'on', trigger, 'types')).map((type) => textAt(type));
  const earlier = jobs
    .flatMap(({ steps }) => steps)
    .filter((step) => step.job !== job || ('job' in place && step.index < place.index));
  if (types.length > 0 && types.every((type) => type === 'labeled')) gates.push('a label');
  if (jobs.some(({ node }) => child(node, 'environment'))) gates.push('an environment');
  if (earlier.some(checksAccess)) gates.push('an access check');
  return gates.find(Boolean);
}
