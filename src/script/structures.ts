// Lists, tables and objects as values. Each alternative of a value is one text, list, entry or object.
import { replaceGaps } from '../value/flow.js';
import type { Reference } from '../value/origin.js';
import { splitAtGaps } from '../value/text.js';
import {
  concat,
  fromParts,
  isKnown,
  isSameValue,
  joined,
  partsOf,
  UNKNOWN,
  valueFrom,
  WORD_BREAK,
} from '../value/value.js';
import type { Value } from '../value/value.js';
import { alternativesIn, anyOf, widened } from '../value/widen.js';

/** An `entry` is one item of a table or of a list of lists. The others are Python's. */
export type ObjectKind =
  'empty' | 'entry' | 'instance' | 'foreign' | 'session' | 'request' | 'github' | 'octokit' | 'git';

const MAX_COMBINATIONS = 256;
export const ANY_KEY = '*';

export const objectValue = (kind: ObjectKind, ...members: string[]): Value =>
  valueFrom({ kind: 'reference', from: 'result', root: kind, members });

/** An empty text or list. The empty value itself means "no alternative", and would be lost among others. */
export const EMPTY = objectValue('empty');

export function leadingReference(value: Value): Reference | undefined {
  const first = isKnown(value) ? undefined : value.parts[0];
  return typeof first === 'object' && first.origin.kind === 'reference' ? first.origin : undefined;
}

/** The members of the object, if the alternative is one of this kind. */
export function asObject(value: Value, kind: ObjectKind): readonly string[] | undefined {
  const reference = leadingReference(value);
  return reference?.from === 'result' && reference.root === kind ? reference.members : undefined;
}

/** What an entry holds, or the address that goes with a session or request. */
export const payloadOf = (object: Value): Value => fromParts(partsOf(object).slice(1));

export const mapAlternatives = (value: Value, change: (alternative: Value) => Value): Value =>
  anyOf(alternativesIn(value).map(change));

export const entryOf = (key: string, value: Value): Value =>
  mapAlternatives(value, (each) => concat(objectValue('entry', key), each));

export const isList = (value: Value): boolean =>
  !asObject(value, 'entry') &&
  partsOf(value).some((part) => typeof part !== 'string' && part.origin.kind === 'word-break');

/** The value as text alone. */
export function asText(value: Value): Value {
  return replaceGaps(value, ({ origin }) =>
    origin.kind !== 'reference' ? undefined : origin.root === 'empty' ? '' : UNKNOWN,
  );
}

/** All the text in all its alternatives, as of a table that is sent somewhere. */
export const flattened = (value: Value): Value =>
  joined(
    alternativesIn(asText(value)).flatMap((each) => splitAtGaps(each, 'word-break')),
    ' ',
  );

/** Each way to put one alternative of each value in a row. */
export function sequenceOf(values: readonly Value[]): Value {
  let rows: Value[][] = [[]];
  for (const value of values) {
    const options = alternativesIn(value).map((each) => (isSameValue(each, EMPTY) ? '' : each));
    if (options.length === 1) for (const row of rows) row.push(options[0] as Value);
    else if (rows.length * options.length > MAX_COMBINATIONS) return concat(UNKNOWN, widened(...values));
    else rows = rows.flatMap((row) => options.map((option) => [...row, option]));
  }
  return anyOf(rows.map((row) => joined(row) || EMPTY));
}

/** A list has a break after each word. */
export const wordOf = (value: Value): Value => mapAlternatives(value, (each) => concat(each || UNKNOWN, WORD_BREAK));

export function wordsIn(list: Value): Value[] {
  const words = splitAtGaps(list, 'word-break');
  return words.at(-1) === '' ? words.slice(0, -1) : words;
}

/** The words that a value adds to a list that it is spread into. */
export const spreadOf = (value: Value): Value =>
  mapAlternatives(value, (each) => (isList(each) || isSameValue(each, EMPTY) ? each : wordOf(each)));

export const hasEntries = (value: Value): boolean => alternativesIn(value).some((each) => asObject(each, 'entry'));

/** `left + right`, of texts, lists or tables. */
export const sumOf = (left: Value, right: Value): Value =>
  hasEntries(left) || hasEntries(right) ? anyOf([left, right]) : sequenceOf([left, right]);

/** What a key or position gives. Empty if the container is known not to have it. */
export function itemOf(container: Value, key: string): Value {
  return mapAlternatives(container, (each) => {
    const [own] = asObject(each, 'entry') ?? [];
    if (own !== undefined) return own === key || own === ANY_KEY || key === ANY_KEY ? payloadOf(each) : '';
    if (each === '' || isSameValue(each, EMPTY)) return '';
    if (!isList(each)) return asObject(each, 'github') || asObject(each, 'git') ? each : UNKNOWN;
    const words = wordsIn(each);
    // A word that only a run can tell may stand for any number of them.
    const isPlaced = /^\d+$/.test(key) && words.slice(0, Number(key)).every(isKnown);
    return isPlaced ? (words[Number(key)] ?? UNKNOWN) : anyOf(words);
  });
}
