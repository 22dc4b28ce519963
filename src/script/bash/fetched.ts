// Outsider text that a command fetches by itself, from the event's file or from GitHub's API.
import { lookUp } from '../../collections.js';
import { optionValues } from '../command-line.js';
import { jqOperands } from '../evaluators.js';
import { documentIn, documentMark, eventMark, literalText, variableMark } from '../marks.js';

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
function documentFetched(name: string, args: readonly string[]): string | undefined {
  if (name === 'jq' || name === 'cat') return args.includes(variableMark('GITHUB_EVENT_PATH')) ? '' : undefined;
  if (name === 'gh' && args[0] !== 'api') return lookUp(VIEWS, args.slice(0, 2).join(' '));
  if (name !== 'gh' && name !== 'curl') return undefined;
  const addresses = args.map((arg) => literalText(arg, '_')).filter((arg) => /(^|\/)repos\//.test(arg));
  return ROUTES.find(([route]) => addresses.some((address) => route.test(address)))?.[1];
}

/** The dotted path of a jq filter that only picks a field, perhaps with a fallback. */
function pathPicked(filter: string): string | undefined {
  return /^\s*\.([\w.[\]]+)\s*(\/\/[^|]*)?$/.exec(filter)?.[1]?.replace(/\[\d*\]/g, '');
}

/** The field that a command picks from a fetched document, whether it fetches that itself or reads it as `input`. */
export function fetchedField(name: string, args: readonly string[], input: string): string | undefined {
  if (name !== 'jq' && name !== 'gh') return undefined;
  const [filter = ''] = name === 'jq' ? jqOperands(args) : optionValues(args, '-q', '--jq');
  const path = pathPicked(filter);
  if (!path) return undefined;
  // Only a pull request has a head, whatever address it came from.
  const implied = path.startsWith('head.') ? 'pull_request' : undefined;
  const document = documentFetched(name, args) ?? documentIn(input) ?? implied;
  if (document === undefined) return undefined;
  if (document === '') return eventMark(path.split('.'));
  const field = lookUp(TEXT_FIELDS, path);
  return field && eventMark([document, ...field.split('.')]);
}

/** A mark for the document that a command prints whole, or nothing. */
export function fetchedDocument(name: string, args: readonly string[]): string {
  const isFiltered = name === 'jq' || (name === 'gh' && optionValues(args, '-q', '--jq').length > 0);
  const document = isFiltered ? undefined : documentFetched(name, args);
  return document === undefined ? '' : documentMark(document);
}
