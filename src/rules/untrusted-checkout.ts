import { uniqueBy } from '../collections.js';
import { summaryOf } from '../taint/analyse.js';
import { namesItsRefs } from '../taint/ref-names.js';
import type { Checkout } from '../taint/summary.js';
import type { Flow, Taint } from '../taint/taint.js';
import { jobOf } from '../workflow/context.js';
import type { Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { child, itemsOf, textAt } from '../workflow/yaml/tree.js';
import { gateBefore } from './gates.js';
import type { Guard } from './gates.js';
import type { Problem, Rule } from './rule.js';
import { lineHolding } from './spans.js';

/** Outputs that are named for a pull request's head, where the step that sets them cannot be followed. */
const HEAD_OUTPUT = String.raw`^(steps|needs)\..*(head|\bpr|pull)[-_.\w]*(sha|ref|branch)\b|head branch name`;
const PULL_REQUEST_HEAD = String.raw`^github\.(head_ref|event\.pull_request\.(head\.|merge_commit_sha))`;

const REVISION_OUTPUT = /^(steps|needs)\..*(sha|ref|branch)$/i;
const TRUSTED_REVISION = /[._-](base|default|target|main|release)[^.]*$/i;

/** For each trigger that runs with secrets, the values that point at a pull request's code. */
const POINTERS: Record<string, RegExp> = {
  pull_request_target: new RegExp(`${PULL_REQUEST_HEAD}|${HEAD_OUTPUT}`),
  issue_comment: new RegExp(`${PULL_REQUEST_HEAD}|${HEAD_OUTPUT}`),
  workflow_run: new RegExp(
    String.raw`^github\.event\.workflow_run($|\.(head_|pull_requests\..*\bhead\.))|${HEAD_OUTPUT}`,
  ),
};

function canPointAtPullRequest({ origin, trail }: Flow, workflow: Workflow, trigger: string): boolean {
  // Only a step that looks the pull request up can have its head in a comment event. The payload has none.
  if (trigger === 'issue_comment' && origin.startsWith('github.')) {
    return trail.some(({ label }) => label.includes('outputs'));
  }
  // A fork's branch may be called main too, but that name alone checks out this repository's own.
  return !(origin === 'github.event.workflow_run.head_branch' && namesItsRefs(workflow, trigger));
}

/** The output or variable in which a script left a revision, if that script asks for a pull request's head. */
function lookedUpHead({ author, trail: [write] }: Flow): string | undefined {
  if (!write || TRUSTED_REVISION.test(write.label)) return undefined;
  const script = write.workflow.text.slice(write.span.start, write.span.end);
  const isFetched = author === 'unknown' || /\b(gh|curl) /.test(script);
  const asksForHead = isFetched && /headRef(Oid|Name)|\.head\.(sha|ref)\b/.test(script);
  return asksForHead && /(sha|ref|branch|commit|oid|head)$/i.test(write.label) ? write.label : undefined;
}

function pointerIn({ flows, authorText }: Taint, workflow: Workflow, trigger: string): string | undefined {
  const flow = flows.find(
    (each) => POINTERS[trigger]?.test(each.origin) && canPointAtPullRequest(each, workflow, trigger),
  );
  const named = /(^|[\s+]|refs\/)pull\//.test(authorText) ? "the pull request's ref" : undefined;
  return flow?.origin ?? flows.map(lookedUpHead).find(Boolean) ?? named;
}

/** An output named like a revision, in an event whose payload names none: most likely a step looked up the pull request. */
function likelyPointerIn({ flows }: Taint): string | undefined {
  const names = flows
    .filter(({ author }) => author === 'unknown')
    .flatMap(({ origin, trail }) => [origin, ...trail.map(({ label }) => label)]);
  return names.find((name) => REVISION_OUTPUT.test(name) && !TRUSTED_REVISION.test(name));
}

/** False only if every workflow that `workflow_run` names is here, and none runs for pull requests. */
function followsPullRequests(project: Project, workflow: Workflow): boolean {
  const names = itemsOf(child(workflow.root, 'on', 'workflow_run', 'workflows')).map((name) => textAt(name) ?? '');
  const paths = project.source.workflowPaths();
  const upstream = names.map((name) =>
    paths
      .flatMap((path) => (project.source.read(path)?.includes(name) && project.workflow(path)) || [])
      .find(({ root }) => textAt(root, 'name') === name),
  );
  return (
    names.length === 0 ||
    upstream.some((each) => !each || each.triggers.some((trigger) => trigger.startsWith('pull_request')))
  );
}

/** How a checkout can meet a pull request's code under one trigger. */
interface Exposure {
  trigger: string;
  pointer: string;
  certain: boolean;
  guard: Guard | undefined;
}

function exposureOf({ callers, step, revision }: Checkout, workflow: Workflow, trigger: string): Exposure | undefined {
  const certain = pointerIn(revision, workflow, trigger);
  const pointer = certain ?? (trigger === 'issue_comment' ? likelyPointerIn(revision) : undefined);
  if (!pointer) return undefined;
  const gate = gateBefore([...callers, step], trigger);
  return gate === 'unreachable' ? undefined : { trigger, pointer, certain: certain !== undefined, guard: gate };
}

const GUARD_NAMES: Record<Guard, string> = {
  'same-repository': 'a same-repository test',
  author: 'a test of the author',
  label: 'a label',
  'access-check': 'an access check',
  environment: 'an environment',
};

const SPLIT =
  'Build and test the pull request in a workflow on pull_request, which has no secrets, and pass only its results to this one as an artifact.';

function problemOf(workflow: Workflow, checkout: Checkout, { trigger, pointer, certain, guard }: Exposure): Problem {
  const { callers, step, at, means } = checkout;
  const [place = step] = callers;
  const where = callers.length > 0 ? ` in ${step.job.workflow.path}` : '';
  const gate = guard && GUARD_NAMES[guard];
  const guarded = gate ? `, guarded by ${gate}` : '';
  return {
    span: lineHolding(workflow, at, means, means.split(' ').at(-1) ?? ''),
    message: `${means}${where} ${certain ? 'fetches' : 'seems to fetch'} a pull request's code (${pointer}) under ${trigger}${guarded}`,
    subject: means,
    values: { job: jobOf(place).id, trigger, expression: pointer, ...(gate && { gate }) },
    mitigated: gate !== undefined || !certain,
    advice: gate
      ? `Check out the exact commit that passed the gate, by its hash, so that a later push cannot slip in. Safer still: ${SPLIT}`
      : `${SPLIT} If this job must have the code, give it an environment: with required reviewers.`,
  };
}

export const untrustedCheckout: Rule = {
  name: 'untrusted-checkout',
  byDefault: 'error',
  judges: 'line',
  securityRisk: 'critical',
  why: "This trigger runs with the repository's secrets and a token that can write, and any build step can run the pull request's code.",

  check(project, workflow) {
    const triggers = workflow.triggers.filter((trigger) => Object.hasOwn(POINTERS, trigger));
    const checkouts = triggers.length > 0 ? summaryOf(project, workflow).checkouts : [];
    const problems = checkouts.flatMap((checkout) =>
      triggers
        .flatMap((trigger) => exposureOf(checkout, workflow, trigger) ?? [])
        .filter(({ trigger }) => trigger !== 'workflow_run' || followsPullRequests(project, workflow))
        .map((exposure) => problemOf(workflow, checkout, exposure)),
    );
    const worstFirst = problems.sort((a, b) => Number(a.mitigated) - Number(b.mitigated));
    return uniqueBy(worstFirst, ({ span }) => span.start);
  },
};
