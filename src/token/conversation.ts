// GitHub serves comments and labels on issues and pull requests from the same routes, and the target decides the scope.
import { namesThread } from '../value/credentials.js';
import { outlineOf } from '../value/text.js';
import type { Value } from '../value/value.js';
import { dottedPath } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import type { Need, Use } from './need.js';

const BOTH = ['issues', 'pull-requests'];

/** What a condition on `github.event.issue.pull_request` says the commented thing is. */
function scopeRequiredBy(condition: Expression): string | undefined {
  const isTest = (expression: Expression | undefined): boolean =>
    /^github\.event\.issue\.pull_request\b/.test(dottedPath(expression) ?? '');
  if (isTest(condition)) return 'pull-requests';
  if (condition.kind === 'and') return condition.operands.map(scopeRequiredBy).find(Boolean);
  if (condition.kind !== 'test' || !isTest(condition.operands[0])) return undefined;
  return condition.operator === '!=' ? 'pull-requests' : 'issues';
}

function scopesOfEvent(triggers: readonly string[], conditions: readonly Expression[]): string[] {
  const scopes = triggers.flatMap((trigger) => {
    if (trigger === 'issue_comment') return conditions.map(scopeRequiredBy).find(Boolean) ?? BOTH;
    return trigger === 'issues' ? 'issues' : /^(pull_request|workflow_run)/.test(trigger) ? 'pull-requests' : [];
  });
  return scopes.length > 0 ? [...new Set(scopes)] : BOTH;
}

interface Resolved extends Use, Pick<Need, 'alternative'> {
  /** Applies only in a job that is seen to deal with issues. */
  ifIssues?: boolean;
}

/**
 * Turns `conversation` and `tracker` into real scopes. `target` names the issue or pull request; undefined means whatever the
 * event is about.
 */
export function resolveConversation(
  use: Use,
  target: Value | undefined,
  triggers: readonly string[],
  conditions: readonly Expression[],
): Resolved[] {
  if (use.scope !== 'conversation' && use.scope !== 'tracker') return [use];
  const either = (scope: string): Resolved => ({ ...use, scope, alternative: BOTH.find((each) => each !== scope) });
  const ofEvent = scopesOfEvent(triggers, conditions);
  if (use.scope === 'tracker') return ofEvent.slice(0, 1).map(either);

  const scopes = new Set<string>();
  if (target === undefined || namesThread(target, 'issue')) for (const scope of ofEvent) scopes.add(scope);
  if (namesThread(target, 'pull-request')) scopes.add('pull-requests');
  if (scopes.size === 1 && use.level === 'write') return [...scopes].map((scope) => ({ ...use, scope }));
  if (scopes.size > 0) return [...scopes].map(either);

  // A workflow that follows another's run mostly reports to that run's pull request, whose number it has to look up.
  const followsRun =
    triggers.includes('workflow_run') && triggers.every((each) => /^workflow_(run|dispatch)$/.test(each));
  const isLookedUp = !/(^|\/)\d+(\/|$)/.test(outlineOf(target));
  return [{ ...either('issues'), ifIssues: followsRun && isLookedUp }, either('pull-requests')];
}
