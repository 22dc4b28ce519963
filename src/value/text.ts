// String operations on the known text of a value. None of them looks into a gap, or loses one unasked.
import { concat, fromParts, isKnown, partsOf, ValueBuilder } from './value.js';
import type { Gap, Part, Value } from './value.js';

/** The known text, with `filler` for each gap. */
export function knownText(value: Value, filler = ''): string {
  if (isKnown(value)) return value;
  let text = '';
  for (const part of value.parts) {
    text += typeof part === 'string' ? part : part.origin.kind === 'word-break' ? ' ' : filler;
  }
  return text;
}

/** For testing patterns on the known text. An ellipsis keeps the texts around a gap from running together. */
export function outlineOf(value: Value | undefined): string {
  return knownText(value ?? '', '…');
}

/** For showing to people. */
export function shownText(value: Value): string {
  return isKnown(value) ? value : outlineOf(value).replace(/\u2026+/g, '...');
}

/** The known text before the first gap. */
export function headOf(value: Value | undefined): string {
  const first = value === undefined || isKnown(value) ? value : value.parts[0];
  return typeof first === 'string' ? first : '';
}

/** The known text after the last gap. */
export function tailOf(value: Value): string {
  const last = isKnown(value) ? value : value.parts.at(-1);
  return typeof last === 'string' ? last : '';
}

export function startsWithGap(value: Value): boolean {
  return !isKnown(value) && headOf(value) === '';
}

/** `length` is at most that of the head. */
export function dropHead(value: Value, length: number): Value {
  return isKnown(value) ? value.slice(length) : replaceHead(value, (head) => head.slice(length));
}

export function replaceHead(value: Value, change: (head: string) => string): Value {
  if (isKnown(value)) return change(value);
  const head = headOf(value);
  return fromParts([change(head), ...value.parts.slice(head === '' ? 0 : 1)]);
}

export function replaceTail(value: Value, change: (tail: string) => string): Value {
  if (isKnown(value)) return change(value);
  const tail = tailOf(value);
  return fromParts([...(tail === '' ? value.parts : value.parts.slice(0, -1)), change(tail)]);
}

export function trimmed(value: Value): Value {
  return replaceTail(
    replaceHead(value, (head) => head.trimStart()),
    (tail) => tail.trimEnd(),
  );
}

/** Changes each run of known text. */
export function mapText(value: Value, change: (text: string) => Value): Value {
  if (isKnown(value)) return change(value);
  const builder = new ValueBuilder();
  for (const part of value.parts) {
    if (typeof part === 'string') builder.add(change(part));
    else builder.addPart(part);
  }
  return builder.finish();
}

/** As `String.replace` with a `g` pattern, where a replacement may have gaps. */
export function replaceMatches(value: Value, pattern: RegExp, by: (match: RegExpExecArray) => Value): Value {
  return mapText(value, (text) => {
    const builder = new ValueBuilder();
    let copied = 0;
    for (const match of text.matchAll(pattern)) {
      builder.add(text.slice(copied, match.index));
      builder.add(by(match));
      copied = match.index + match[0].length;
    }
    builder.add(text.slice(copied));
    return builder.finish();
  });
}

function splitParts(value: Value, piecesOf: (part: Part) => readonly Part[]): Value[] {
  const pieces: Value[] = [];
  let builder = new ValueBuilder();
  for (const part of partsOf(value)) {
    piecesOf(part).forEach((piece, at) => {
      if (at > 0) {
        pieces.push(builder.finish());
        builder = new ValueBuilder();
      }
      builder.addPart(piece);
    });
  }
  return [...pieces, builder.finish()];
}

export function split(value: Value, separator: string | RegExp): Value[] {
  if (isKnown(value)) return value.split(separator);
  return splitParts(value, (part) => (typeof part === 'string' ? part.split(separator) : [part]));
}

export function splitAtGaps(value: Value, kind: Gap['origin']['kind']): Value[] {
  const separates = (part: Part): boolean => typeof part !== 'string' && part.origin.kind === kind;
  if (isKnown(value) || !value.parts.some(separates)) return [value];
  return splitParts(value, (part) => (separates(part) ? ['', ''] : [part]));
}

/** What comes before the first match in the known text, the match, and what follows. Undefined without a match. */
export function cut(value: Value, pattern: RegExp): [before: Value, match: string, after: Value] | undefined {
  const parts = partsOf(value);
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at] as Part;
    const match = typeof part === 'string' ? pattern.exec(part) : null;
    if (!match) continue;
    const before = concat(fromParts(parts.slice(0, at)), match.input.slice(0, match.index));
    const after = concat(match.input.slice(match.index + match[0].length), fromParts(parts.slice(at + 1)));
    return [before, match[0], after];
  }
  return undefined;
}

/** What follows the last slash of a path. */
export function lastName(path: Value): Value {
  return isKnown(path) ? path.slice(path.lastIndexOf('/') + 1) : (split(path, '/').at(-1) ?? '');
}
