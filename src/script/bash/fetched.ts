// Outsider text that a command fetches by itself, from the event's file or from GitHub's API.
import { lookUp } from '../../collections.js';
import { optionValues } from '../../programs/arguments.js';
import { jqOperands } from '../../programs/syntaxes.js';
import { originsIn, soleVariable } from '../../value/flow.js';
import { outlineOf } from '../../value/text.js';
import { valueFrom } from '../../value/value.js';
import type { Value } from '../../value/value.js';

/** The routes whose answer has the form of a part of the event payload. */
const ROUTES: [RegExp, string][] = [
  [/\/pulls\/[^/]+$/, 'pull_request'],
  [/\/(issues|pulls)\/comments\/[^/]+$/, 'comment'],
  [/\/issues\/[^/]+$/, 'issue'],
];
const VIEWS: Record<string, string> = { 'pr view': 'pull_request', 'issue view': 'issue' };
/** The fields of an answer that hold outsider text, with the payload's names for them. The rest stay unknown. */
const TEXT_FIELDS: Record<string, string> = {
  title: 'title',
  body: 'body',
  headRefName: 'head.ref',
  'head.ref': 'head.ref',
  'head.label': 'head.label',
};

/** Which part of the payload a command's JSON answer is like; the empty name stands for all of it. */
function documentFetched(name: string, args: readonly Value[]): string | undefined {
  if (name === 'jq' || name === 'cat')
    return args.some((arg) => soleVariable(arg) === 'GITHUB_EVENT_PATH') ? '' : undefined;
  if (name === 'gh' && args[0] !== 'api') return lookUp(VIEWS, args.slice(0, 2).map(outlineOf).join(' '));
  if (name !== 'gh' && name !== 'curl') return undefined;
  const addresses = args.map(outlineOf).filter((arg) => /(^|\/)repos\//.test(arg));
  return ROUTES.find(([route]) => addresses.some((address) => route.test(address)))?.[1];
}

/** The dotted path of a jq filter that only picks a field, perhaps with a fallback. */
function pathPicked(filter: string): string | undefined {
  return /^\s*\.([\w.[\]]+)\s*(\/\/[^|]*)?$/.exec(filter)?.[1]?.replace(/\[\d*\]/g, '');
}

/** The field that a command picks from a fetched document, whether it fetches that itself or reads it as `input`. */
export function fetchedField(name: string, args: readonly Value[], input: Value): Value | undefined {
  if (name !== 'jq' && name !== 'gh') return undefined;
  const [filter = ''] = name === 'jq' ? jqOperands(args) : optionValues(args, '-q', '--jq');
  const path = pathPicked(outlineOf(filter));
  if (!path) return undefined;
  // Only a pull request has a head, whatever address it came from.
  const implied = path.startsWith('head.') ? 'pull_request' : undefined;
  const document = documentFetched(name, args) ?? originsIn(input, 'document')[0]?.part ?? implied;
  if (document === undefined) return undefined;
  if (document === '') return valueFrom({ kind: 'event', path: path.split('.') });
  const field = lookUp(TEXT_FIELDS, path);
  return field && valueFrom({ kind: 'event', path: [document, ...field.split('.')] });
}

/** The document that a command prints whole, or nothing. */
export function fetchedDocument(name: string, args: readonly Value[]): Value {
  const isFiltered = name === 'jq' || (name === 'gh' && optionValues(args, '-q', '--jq').length > 0);
  const document = isFiltered ? undefined : documentFetched(name, args);
  return document === undefined ? '' : valueFrom({ kind: 'document', part: document });
}
