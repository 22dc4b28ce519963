// The values of expressions, as far as the token and the API's addresses go.
import { lookUp, uniqueBy } from '../collections.js';
import { EVENT_ISSUE, hasToken, MAYBE_TOKEN, PULL_REQUEST, TOKEN } from '../value/credentials.js';
import { replaceMatches } from '../value/text.js';
import { concat, gapsOf, isKnown, isSameValue, joined, keyOf, UNKNOWN, ValueBuilder } from '../value/value.js';
import type { Value } from '../value/value.js';
import { alternativesOf, dottedPath, subexpressions } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import { expansionsIn } from '../workflow/template.js';
import { entriesOf } from '../workflow/yaml/tree.js';
import type { YamlNode } from '../workflow/yaml/tree.js';

const API = 'https://api.github.com';
/** Any names will do for the repository, so long as its addresses have the right form. */
export const OWNER = 'owner';
export const REPOSITORY = `${OWNER}/repository`;
const REPOSITORY_API = `${API}/repos/${REPOSITORY}`;

const address = (...path: Value[]): Value => joined([REPOSITORY_API, ...path], '/');

const GITHUB_VALUES: Record<string, Value> = {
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
  'event.pull_request.url': address('pulls', PULL_REQUEST),
  'event.pull_request.issue_url': address('issues', PULL_REQUEST),
  'event.pull_request.comments_url': address('issues', PULL_REQUEST, 'comments'),
  'event.pull_request._links.comments.href': address('issues', PULL_REQUEST, 'comments'),
  'event.pull_request.statuses_url': address('statuses', UNKNOWN),
  'event.issue.number': EVENT_ISSUE,
  'event.issue.html_url': EVENT_ISSUE,
  'event.issue.url': address('issues', EVENT_ISSUE),
  'event.issue.comments_url': address('issues', EVENT_ISSUE, 'comments'),
  'event.issue.pull_request.url': address('pulls', PULL_REQUEST),
  'event.comment.url': address('issues', 'comments', UNKNOWN),
  'event.release.upload_url': address('releases', UNKNOWN, 'assets'),
};

/** `path` is in lower case, below `github`. */
export function githubValue(path: string): Value {
  return lookUp(GITHUB_VALUES, path) ?? UNKNOWN;
}

/** Whether nothing at all is known of a value, not even that it is a secret or a number. */
export function isWhollyUnknown(value: Value): boolean {
  if (isKnown(value) || gapsOf(value).length < value.parts.length) return false;
  return gapsOf(value).every(({ origin }) => origin.kind === 'unknown' || origin.kind === 'or');
}

/** A value that is one of several, of which only the token and the event's number are worth keeping. */
export function oneOf(values: readonly Value[]): Value {
  const distinct = values.length > 1 ? uniqueBy(values, keyOf) : values;
  if (distinct.length <= 1) return distinct[0] ?? '';
  if (distinct.some(hasToken)) return MAYBE_TOKEN;
  return (
    concat(...[PULL_REQUEST, EVENT_ISSUE].filter((number) => distinct.some((each) => isSameValue(each, number)))) ||
    UNKNOWN
  );
}

/** Gives the value of a context access, from its dotted path in lower case. */
export type Context = (path: string) => Value;

export function expressionValue(expression: Expression, context: Context): Value {
  const values = alternativesOf(expression).map((alternative): Value => {
    const path = dottedPath(alternative);
    if (path !== undefined) return context(path);
    if (alternative.kind === 'literal') return alternative.text;
    const [format, ...args] = alternative.kind === 'call' && alternative.name === 'format' ? alternative.operands : [];
    if (format?.kind === 'literal') {
      return replaceMatches(format.text, /\{(\d+)\}/g, ([, index]) =>
        expressionValue(args[Number(index)] ?? format, context),
      );
    }
    const mentioned =
      alternative.kind === 'test' ? [] : subexpressions(alternative).flatMap((part) => dottedPath(part) ?? []);
    return mentioned.some((each) => hasToken(context(each))) ? MAYBE_TOKEN : UNKNOWN;
  });
  return oneOf(values);
}

export function nodeValue(node: YamlNode, context: Context): Value {
  if (node.kind !== 'scalar') return UNKNOWN;
  const expansions = expansionsIn(node);
  if (expansions.length === 0) return node.value;
  const builder = new ValueBuilder();
  let copied = 0;
  for (const { start, end, expression } of expansions) {
    builder.add(node.value.slice(copied, start));
    builder.add(expressionValue(expression, context));
    copied = end;
  }
  builder.add(node.value.slice(copied));
  return builder.finish();
}

export function mappingValues(node: YamlNode | undefined, context: Context): [string, Value][] {
  if (node?.kind === 'scalar' && hasToken(nodeValue(node, context))) return [['GITHUB_TOKEN', MAYBE_TOKEN]];
  return entriesOf(node).map(({ key, value }) => [key.value, nodeValue(value, context)]);
}
