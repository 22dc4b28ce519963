// The values of PowerShell's words, strings and simple expressions.
import type { Span } from '../../text/splice.js';
import { split } from '../../value/text.js';
import { isKnown, UNKNOWN, variableValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { alternativesIn, anyOf } from '../../value/widen.js';
import { valueOfSpan } from '../mask.js';
import { ANY_KEY, EMPTY, entryOf, hasEntries, isList, itemOf, sequenceOf, spreadOf, sumOf } from '../structures.js';
import type { Token } from './scanner.js';
import { argumentsIn, isGroup, spellingOf, splitAt, variableIn } from './tree.js';
import type { Group, Item } from './tree.js';
import type { Variables } from './variables.js';

const ESCAPE_OR_VARIABLE = /(`[^]|\$\{[^{}]*\}|\$(?:\w+:(?=\w))?\w+)/;
const QUOTE_LENGTHS = { word: 0, symbol: 0, single: 1, double: 1, 'single-here': 2, 'double-here': 2 };

/** The walk that the values are for. It notes the commands in the code that it is given. */
export interface Walk {
  text: string;
  holes: readonly Span[];
  variables: Variables;
  group(group: Group): Value;
  subexpression(span: Span): Value;
}

export function variableNamed(written: string, { variables }: Walk): Value {
  const name = written.replace(/^[$@]\{?((script|global|local|private|using):)?|\}$/gi, '');
  const assigned = variables.get(name.toLowerCase());
  if (/^env:/i.test(name)) return anyOf([variableValue(name.slice('env:'.length)), assigned ?? '']);
  return assigned || (/^null$/i.test(name) ? EMPTY : UNKNOWN);
}

function expanded(span: Span, walk: Walk): Value[] {
  return split(valueOfSpan(walk.text, walk.holes, span), ESCAPE_OR_VARIABLE).map((piece) => {
    if (!isKnown(piece) || !/^(`[^]|\$[\w{])/.test(piece)) return piece;
    return piece.startsWith('$') ? variableNamed(piece, walk) : piece === '`n' ? '\n' : piece.slice(1);
  });
}

function tokenValue(token: Token, walk: Walk): Value {
  const quote = QUOTE_LENGTHS[token.kind];
  const content = { start: token.start + quote, end: token.end - quote };
  if (token.kind.startsWith('single')) return valueOfSpan(walk.text, walk.holes, content) || EMPTY;
  const [, owner, member] = (token.kind === 'word' && /^(\$[\w:]+)\.(\w+)$/.exec(token.text)) || [];
  if (owner && member) {
    const table = variableNamed(owner, walk);
    return (hasEntries(table) && itemOf(table, member.toLowerCase())) || UNKNOWN;
  }
  const pieces: Value[] = [];
  let { start } = content;
  for (const span of token.subexpressions) {
    pieces.push(...expanded({ start, end: span.start }, walk), walk.subexpression(span));
    start = span.end;
  }
  return sequenceOf([...pieces, ...expanded({ start, end: content.end }, walk)]);
}

/** One argument, which may be a list with commas. */
export function argumentValue(items: readonly Item[], walk: Walk): Value {
  const elements = splitAt(items, (spelling) => spelling === ',').map((element) => {
    const values = element.map((item) => (isGroup(item) ? walk.group(item) : tokenValue(item, walk)));
    // A member, an index or a call.
    const isComputed = element.some(
      (item, at) =>
        (at > 0 ? /^[.[]/ : /^\[|^\$[\w:]+(\[|\.\w+[.[])/).test(spellingOf(item)) ||
        (at > 0 && isGroup(item) && variableIn(element[0]) !== undefined),
    );
    return isComputed ? UNKNOWN : values.length === 1 ? (values[0] as Value) : sequenceOf(values);
  });
  return elements.length === 1 ? (elements[0] as Value) : sequenceOf(elements.map(spreadOf));
}

export function expressionValue(items: readonly Item[], walk: Walk): Value {
  const terms = splitAt(items, (spelling) => spelling === '+').map((term) => {
    const [first = UNKNOWN, operator, operand, ...rest] = argumentsIn(term).map((each) => argumentValue(each, walk));
    if (operator === undefined) return first;
    if (operator !== '-f' || operand === undefined || rest.length > 0) return UNKNOWN;
    const pieces = split(first, /(\{\d+\})/).map((piece) =>
      isKnown(piece) && /^\{\d+\}$/.test(piece) ? itemOf(spreadOf(operand), piece.slice(1, -1)) : piece,
    );
    return isKnown(first) ? sequenceOf(pieces) : UNKNOWN;
  });
  return terms.reduce(addition);
}

/** What is added to a list becomes its next items. */
function addition(left: Value, right: Value): Value {
  return sumOf(left, alternativesIn(left).some(isList) ? spreadOf(right) : right);
}

/** The key that an assignment to `$table.key` or `$table['key']` sets. */
function keyIn([first, second]: readonly Item[]): string {
  const written =
    second?.kind === 'single' ? second.text.slice(1, -1) : /^\$[\w:]+\.(\w+)$/.exec(spellingOf(first))?.[1];
  return written?.toLowerCase() ?? ANY_KEY;
}

export function assign(targets: readonly Item[], value: Value, variables: Variables): void {
  const names = targets.flatMap((target) => variableIn(target) ?? []);
  const [name = ''] = names;
  const written = targets
    .map(spellingOf)
    .join('')
    .replace(/^\[.*?\](?=\$)/, '');
  const before = variables.get(name) ?? UNKNOWN;
  if (/^\$[\w:{}]+$/.test(written)) variables.set(name, value);
  else if (/^\$[\w:]+\+$/.test(written)) variables.set(name, addition(before, value));
  else if (/^\$[\w:]+[.[]/.test(written)) variables.set(name, anyOf([before, entryOf(keyIn(targets), value)]));
  else for (const each of names) variables.set(each, UNKNOWN);
}
