// GitHub serves comments and labels on issues and pull requests from the same routes, and the target decides the scope.
import { dottedPath } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import { CONVERSATION, EITHER_TRACKER } from './need.js';
import type { Need, Use } from './need.js';
import { EVENT_ISSUE, PULL_REQUEST } from './text.js';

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

/**
 * Replaces the stand-in scopes. `target` is the text that names the issue or pull request; undefined means whatever the
 * event is about.
 */
export function resolveConversation(
  use: Use,
  target: string | undefined,
  triggers: readonly string[],
  conditions: readonly Expression[],
): (Use & Pick<Need, 'alternative'>)[] {
  if (use.scope !== CONVERSATION && use.scope !== EITHER_TRACKER) return [use];
  const other = (scope: string): string | undefined => BOTH.find((each) => each !== scope);
  const ofEvent = scopesOfEvent(triggers, conditions);
  if (use.scope === EITHER_TRACKER)
    return ofEvent.slice(0, 1).map((scope) => ({ ...use, scope, alternative: other(scope) }));

  const aboutEvent =
    target === undefined ||
    target.includes(EVENT_ISSUE) ||
    triggers.every((trigger) => /^workflow_(run|dispatch)$/.test(trigger));
  const scopes = aboutEvent ? ofEvent : target.includes(PULL_REQUEST) ? ['pull-requests'] : BOTH;
  const certain = scopes.length === 1 && use.level === 'write';
  return scopes.map((scope) => ({ ...use, scope, alternative: certain ? undefined : other(scope) }));
}
