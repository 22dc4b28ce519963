// Text that reaches code in another repository. The hole is there, so the finding is at the `uses:` and has no fix.
import { groupBy } from '../collections.js';
import type { RemoteFlow } from '../taint/summary.js';
import { riskiest } from '../taint/taint.js';
import type { Author } from '../taint/taint.js';
import { jobOf } from '../workflow/context.js';
import type { Problem } from './rule.js';

function adviceFor({ uses, hole, isOwn }: RemoteFlow): string {
  const upgrade = 'move to a version without the hole and run wf-hook learn again';
  const input = hole.defaultOf ? `Set its input ${hole.defaultOf} to text of your own` : 'Replace it';
  const remedy = isOwn ? input : `Give ${hole.from} only text of your own, or a number or hash`;
  return `No automatic fix: the hole is in ${uses.name}, at ${hole.evidence}. ${remedy}, or ${upgrade}.`;
}

function problemOf(remote: RemoteFlow, description: string): Problem {
  const { caller, at, uses, hole, isOwn, flow } = remote;
  const deed = isOwn
    ? `expands ${flow.origin}, ${description},`
    : `pastes ${hole.from}, which is given ${description} from ${flow.origin},`;
  return {
    span: at,
    message: `${uses.name} ${deed} into its own code`,
    subject: `${uses.name} ${hole.from}`,
    values: { job: jobOf(caller).id, expression: hole.from, source: flow.origin, sink: uses.name },
    trail: flow.trail,
    advice: adviceFor(remote),
  };
}

/** One for each call and hole whose riskiest text is by `author`. */
export function remoteProblems(flows: readonly RemoteFlow[], author: Author, description: string): Problem[] {
  const byHole = groupBy(flows, ({ at, uses, hole }) => `${at.start} ${uses.name} ${hole.from}`);
  return [...byHole.values()].flatMap((group) => {
    const worst = riskiest(group.map(({ flow }) => flow));
    const remote = group.find(({ flow }) => flow === worst);
    return remote?.flow.author === author ? problemOf(remote, description) : [];
  });
}
