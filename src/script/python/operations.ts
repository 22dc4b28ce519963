// What Python's operators, subscripts and attributes give.
import { reshaped, withoutGaps } from '../../value/flow.js';
import { split } from '../../value/text.js';
import { concat, isKnown, UNKNOWN, valueFrom, variableValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { alternativesIn, anyOf } from '../../value/widen.js';
import {
  ANY_KEY,
  asObject,
  entryOf,
  hasEntries,
  isList,
  itemOf,
  mapAlternatives,
  objectValue,
  sequenceOf,
  spreadOf,
  sumOf,
  wordOf,
  wordsIn,
} from '../structures.js';
import { attributeOfGitHubObject } from './github-objects.js';
import { libraryPathOf, libraryValue } from './references.js';
import type { Expression } from './tree.js';

const MAX_MEMBERS = 5;
const PERCENT_FIELD = /(%(?:\(\w+\))?[-#0 +]?\d*(?:\.\d+)?[a-z%])/;

/** The result of something that is not followed. It may still hold a credential that went into it. */
export function derivedFrom(values: readonly Value[]): Value {
  const credentials = withoutGaps(
    reshaped(...values),
    ({ origin }) => origin.kind !== 'variable' || !/token|secret|key|auth|pass|pat\b/i.test(origin.name),
  );
  return concat(UNKNOWN, credentials);
}

export function listOf(items: readonly Expression[], valueOf: (item: Expression) => Value): Value {
  const values = items.map(valueOf);
  const isSpread = (at: number): boolean => items[at]?.kind === 'spread';
  const isNested = values.some(
    (value, at) => !isSpread(at) && (hasEntries(value) || alternativesIn(value).some(isList)),
  );
  if (!isNested) return sequenceOf(values.map((value, at) => (isSpread(at) ? spreadOf(value) : wordOf(value))));
  return anyOf(values.map((value, at) => entryOf(ANY_KEY, isSpread(at) ? itemOf(value, ANY_KEY) : value)));
}

/** `pattern` captures a whole field, and `fill` gives its value. */
export function formatted(template: Value, pattern: RegExp, fill: (field: string, position: number) => Value): Value {
  const field = new RegExp(`^${pattern.source}$`);
  return mapAlternatives(template, (each) => {
    let position = 0;
    const pieces = split(each, pattern).map((piece) => {
      if (!isKnown(piece) || !field.test(piece)) return piece;
      return /^(%%|\{\{|\}\})$/.test(piece) ? piece.charAt(0) : fill(piece, position++) || UNKNOWN;
    });
    return sequenceOf(pieces);
  });
}

function sliced(list: Value, from: Value): Value {
  if (!isKnown(from) || !/^\d+$/.test(from)) return asObject(list, 'github') ? list : derivedFrom([list]);
  if (libraryPathOf(list) === 'sys.argv')
    return wordOf(valueFrom({ kind: 'argument', position: Math.max(1, Number(from)), andRest: true }));
  const words = isList(list) ? wordsIn(list) : [];
  const isPlaced = words.length > Number(from) && words.slice(0, Number(from)).every(isKnown);
  return isPlaced ? sequenceOf(words.slice(Number(from)).map(wordOf)) : derivedFrom([list]);
}

export function operate(operator: string, left: Value, right: Value): Value {
  switch (operator) {
    case '+':
      return sumOf(left, right);
    case '/':
      return sequenceOf([left, '/', right]);
    case '|':
      return anyOf([left, right]);
    case ':':
      return mapAlternatives(left, (each) => sliced(each, right));
    case '%':
      return formatted(left, PERCENT_FIELD, (field, position) => {
        const key = /\((\w+)\)/.exec(field)?.[1];
        if (key !== undefined) return itemOf(right, key);
        return mapAlternatives(right, (each) => (isList(each) ? (wordsIn(each)[position] ?? UNKNOWN) : each));
      });
    default:
      return UNKNOWN;
  }
}

export function subscripted(container: Value, key: string): Value {
  const item = mapAlternatives(container, (each) => {
    const path = libraryPathOf(each);
    if (path === 'os.environ' && key !== ANY_KEY) return variableValue(key);
    if (path === 'sys.argv' && /^[1-9]\d*$/.test(key))
      return valueFrom({ kind: 'argument', position: Number(key), andRest: false });
    return itemOf(each, key);
  });
  // The container may have been filled by a function that it was handed to.
  return item || container === '' ? item : UNKNOWN;
}

/** Undefined for an object that no library is known to have made. */
export function memberOf(object: Value, name: string): Value | undefined {
  const path = libraryPathOf(object);
  if (path === 'sys' && name === 'executable') return 'python';
  if (path !== undefined) return path.split('.').length < MAX_MEMBERS ? libraryValue(`${path}.${name}`) : UNKNOWN;
  if (asObject(object, 'foreign')) return object;
  const [type] = asObject(object, 'github') ?? [];
  if (type !== undefined) return attributeOfGitHubObject(type, name);
  for (const kind of ['octokit', 'git'] as const) {
    const members = asObject(object, kind);
    if (members) return objectValue(kind, ...members.slice(-1), name);
  }
  return undefined;
}
