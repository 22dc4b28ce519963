// What calls of functions that the program does not define are known to give.
import type { AnyNode } from 'acorn';
import { lookUp, wordSet } from '../../collections.js';
import { influenceOf, reshaped, withoutGaps, withoutJsonQuotes } from '../../value/flow.js';
import { knownText } from '../../value/text.js';
import { BACKSLASHED, concat, HARMLESS, JSON_QUOTED, unknownValue, valueFrom } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { widened } from '../../value/widen.js';
import { matchesAllHarmful, matchesOnlyHarmless } from '../sanitizers.js';
import type { Call } from './call.js';
import { globalValue, moduleValue, pathOf, SOME_OBJECT } from './references.js';

const RESHAPING = wordSet(`trim trimStart trimEnd toLowerCase toUpperCase toString slice substring substr split join
  concat replace replaceAll padStart padEnd normalize at map flatMap filter find flat pop shift sort reverse match
  matchAll exec stringify parse String from repeat`);
const HARMLESS_RESULT = wordSet(`includes startsWith endsWith test indexOf some every has Number parseInt parseFloat
  Boolean`);

/** By the method's name, or the last two names of the callee. */
const NAMED_RESULTS: Record<string, Value> = {
  'pulls.get': valueFrom({ kind: 'event', path: ['pull_request'] }),
  'issues.get': valueFrom({ kind: 'event', path: ['issue'] }),
  getOctokit: globalValue('github'),
  Octokit: globalValue('github'),
};

function namedResult(call: Call): Value | undefined {
  const names =
    call.method === 'get' ? call.callees.map((callee) => pathOf(callee).split('.').slice(-2).join('.')) : [];
  return [call.method, ...names].map((name) => lookUp(NAMED_RESULTS, name)).find(Boolean);
}

/** Whether the call keeps only harmless characters of a text, by a regular expression that is written in it. */
function filters({ method, callee, argumentNodes }: Call): boolean {
  const regexOf = (node: AnyNode | undefined): { pattern: string; flags: string } | undefined =>
    node?.type === 'Literal' ? node.regex : undefined;
  const regex = regexOf(argumentNodes[0]) ?? regexOf(callee.type === 'MemberExpression' ? callee.object : undefined);
  if (!regex) return method === 'encodeURIComponent';
  if (method.startsWith('replace')) return regex.flags.includes('g') && matchesAllHarmful(regex.pattern);
  return /^(match|exec)/.test(method) && matchesOnlyHarmless(regex.pattern);
}

export function resultOf(call: Call): Value {
  const { method } = call;
  if (method === 'require') return moduleValue(knownText(call.argument(0)));
  if (method === 'promisify') return call.argument(0);
  if (method === 'bind') return call.receiver;
  const named = namedResult(call);
  if (named) return named;

  const { receiver, args } = call;
  const used = widened(receiver, ...args);
  // No text survives in a number or a boolean, but which field or variable it came from still tells what it means.
  if (HARMLESS_RESULT.has(method)) {
    return concat(HARMLESS, influenceOf(withoutGaps(used, ({ origin }) => origin.kind === 'hole')));
  }
  if (filters(call)) return concat(HARMLESS, influenceOf(used));
  if (!RESHAPING.has(method)) return concat(SOME_OBJECT, unknownValue(call.start), influenceOf(used));
  if (method === 'parse') return concat(withoutJsonQuotes(used), HARMLESS);
  if (method === 'stringify') return concat(used, JSON_QUOTED);
  const escapes = method.startsWith('replace') && knownText(call.argument(1)).includes('\\');
  return reshaped(used, escapes ? BACKSLASHED : HARMLESS);
}
