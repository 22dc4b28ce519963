// Values as the permission analysis sees them: text, with a stand-in character for each part that only a run can tell.
import { lookUp } from '../collections.js';
import { alternativesOf, dottedPath, subexpressions } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import { fillTemplate } from '../workflow/template.js';
import type { YamlNode } from '../workflow/yaml/tree.js';

export const TOKEN = '\u2460';
/** `GITHUB_TOKEN` or something else, as in `secrets.BOT || github.token`. */
export const MAYBE_TOKEN = '\u2461';
export const OTHER_SECRET = '\u2462';
export const UNKNOWN = '\u2463';
/** The number or URL of the event's pull request. */
export const PULL_REQUEST = '\u2464';
/** The number or URL of the event's issue, which in a comment event may be a pull request. */
export const EVENT_ISSUE = '\u2465';

const API = 'https://api.github.com';
const OWNER = 'owner';
export const REPOSITORY = `${OWNER}/repository`;
const REPOSITORY_API = `${API}/repos/${REPOSITORY}`;

const GITHUB_TEXT: Record<string, string> = {
  token: TOKEN,
  repository: REPOSITORY,
  repository_owner: OWNER,
  api_url: API,
  graphql_url: `${API}/graphql`,
  server_url: 'https://github.com',
  workspace: '.',
  'event.repository.full_name': REPOSITORY,
  'event.repository.url': REPOSITORY_API,
  'event.number': PULL_REQUEST,
  'event.pull_request.number': PULL_REQUEST,
  'event.pull_request.html_url': PULL_REQUEST,
  'event.pull_request.url': `${REPOSITORY_API}/pulls/${PULL_REQUEST}`,
  'event.pull_request.issue_url': `${REPOSITORY_API}/issues/${PULL_REQUEST}`,
  'event.pull_request.comments_url': `${REPOSITORY_API}/issues/${PULL_REQUEST}/comments`,
  'event.pull_request._links.comments.href': `${REPOSITORY_API}/issues/${PULL_REQUEST}/comments`,
  'event.pull_request.statuses_url': `${REPOSITORY_API}/statuses/${UNKNOWN}`,
  'event.issue.number': EVENT_ISSUE,
  'event.issue.html_url': EVENT_ISSUE,
  'event.issue.url': `${REPOSITORY_API}/issues/${EVENT_ISSUE}`,
  'event.issue.comments_url': `${REPOSITORY_API}/issues/${EVENT_ISSUE}/comments`,
  'event.issue.pull_request.url': `${REPOSITORY_API}/pulls/${PULL_REQUEST}`,
  'event.comment.url': `${REPOSITORY_API}/issues/comments/${UNKNOWN}`,
  'event.release.upload_url': `${REPOSITORY_API}/releases/${UNKNOWN}/assets`,
};

/** `path` is in lower case, below `github`. */
export function githubText(path: string): string {
  return lookUp(GITHUB_TEXT, path) ?? UNKNOWN;
}

export type TokenPresence = 'yes' | 'maybe' | 'no';

export function tokenIn(text: string | undefined): TokenPresence {
  return text?.includes(TOKEN) ? 'yes' : text?.includes(MAYBE_TOKEN) ? 'maybe' : 'no';
}

export function hasToken(text: string | undefined): boolean {
  return tokenIn(text) !== 'no';
}

/** Whether all of the text is known, apart from the content of secrets. */
export function isKnown(text: string): boolean {
  return !/[\u2463-\u2465]/.test(text);
}

/** For showing to people. */
export function withoutStandIns(text: string): string {
  return text.replace(/[\u2460-\u2465]+/g, '...');
}

/** Text that is one of several. */
export function oneOf(texts: readonly string[]): string {
  const distinct = [...new Set(texts)];
  if (distinct.length <= 1) return distinct[0] ?? '';
  if (distinct.some(hasToken)) return MAYBE_TOKEN;
  const numbers = [PULL_REQUEST, EVENT_ISSUE].filter((number) => distinct.includes(number));
  return numbers.join('') || (distinct.every((text) => text === OTHER_SECRET) ? OTHER_SECRET : UNKNOWN);
}

/** Gives the text of a context access, from its dotted path in lower case. */
export type ContextText = (path: string) => string;

export function expressionText(expression: Expression, context: ContextText): string {
  const texts = alternativesOf(expression).map((alternative) => {
    const path = dottedPath(alternative);
    if (path !== undefined) return context(path);
    if (alternative.kind === 'literal') return alternative.text;
    const [format, ...args] = alternative.kind === 'call' && alternative.name === 'format' ? alternative.operands : [];
    if (format?.kind === 'literal') {
      return format.text.replace(/\{(\d+)\}/g, (_, index: string) =>
        expressionText(args[Number(index)] ?? format, context),
      );
    }
    const mentioned =
      alternative.kind === 'test' ? [] : subexpressions(alternative).flatMap((part) => dottedPath(part) ?? []);
    return mentioned.some((each) => hasToken(context(each))) ? MAYBE_TOKEN : UNKNOWN;
  });
  return oneOf(texts);
}

/** In lower case. Only literals and inputs are sure to hold their real text, and not a stand-in for the repository. */
function certainText(operand: Expression | undefined, context: ContextText): string | undefined {
  if (operand?.kind === 'literal') return operand.text.toLowerCase();
  const path = dottedPath(operand);
  const text = path?.startsWith('inputs.') ? context(path) : UNKNOWN;
  return text !== withoutStandIns(text) || text.includes(OWNER) ? undefined : text.toLowerCase();
}

/** Whether two operands are equal. GitHub compares text with a number or null as numbers, so `'' == 0`. */
function equalityOf([left, right]: Expression[], context: ContextText): boolean | undefined {
  const [a, b] = [certainText(left, context), certainText(right, context)];
  if (a === undefined || b === undefined) return undefined;
  const mayBeNumbers = a !== b && [a, b].every((text) => /^(false|[\d.]*)$/.test(text));
  return mayBeNumbers ? undefined : a === b;
}

/** Whether a condition in a composite action holds. Undefined where only a run can tell. */
export function truthOf(condition: Expression, context: ContextText): boolean | undefined {
  const negated = (truth: boolean | undefined): boolean | undefined => (truth === undefined ? undefined : !truth);
  if (condition.kind === 'literal') return condition.truthy;
  if (condition.kind === 'and' || condition.kind === 'or') {
    const deciding = condition.kind === 'or';
    const truths = condition.operands.map((operand) => truthOf(operand, context));
    if (truths.includes(deciding)) return deciding;
    return truths.includes(undefined) ? undefined : !deciding;
  }
  if (condition.kind !== 'test') {
    const text = certainText(condition, context);
    return text === undefined ? undefined : text !== '';
  }
  const { operator, operands } = condition;
  if (operator === '!') return negated(operands[0] && truthOf(operands[0], context));
  if (operator === '==') return equalityOf(operands, context);
  // An input is text, which never equals a boolean, and the literal 'true' cannot be told from true here.
  const mayBeBoolean = operands.some(
    (each) => each.kind === 'literal' && (each.text === 'true' || (each.text === 'false' && !each.truthy)),
  );
  return operator === '!=' && !mayBeBoolean ? negated(equalityOf(operands, context)) : undefined;
}

export function nodeText(node: YamlNode, context: ContextText): string {
  if (node.kind !== 'scalar') return UNKNOWN;
  const safe = /[\u2460-\u2465]/.test(node.value)
    ? { ...node, value: node.value.replace(/[\u2460-\u2465]/g, '?') }
    : node;
  return fillTemplate(safe, ({ expression }) => expressionText(expression, context));
}
