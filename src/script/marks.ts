// While a script is traced, every value is a string in which a mark stands for each part that only a run can tell.
// Joining values is then joining strings, and the literal text around the marks stays open to inspection.
import type { Origin } from './script.js';

const MARK = /\uE000[^\uE001]*\uE001/g;
const HOLE_MARK = /\uE000[hH]\d+\uE001/g;
const MAX_VALUE_LENGTH = 50_000;

/** A lower-case kind means that the origin's text is in the value; upper case, that it only had a hand in it. */
function mark(kind: string, detail: string | number): string {
  return `\uE000${kind}${detail}\uE001`;
}

export const holeMark = (index: number): string => mark('h', index);
export const variableMark = (name: string): string => mark('v', name);
export const eventMark = (path: readonly string[]): string => mark('e', path.join('.'));
/** JSON like this part of the event payload. It is no origin by itself: most scripts only take a harmless field. */
export const documentMark = (part: string): string => mark('d', part);
/** `identity` tells one unknown value from another. */
export const unknownMark = (identity: number): string => mark('u', identity);
/** A name that a script uses without defining it, such as `github.rest.issues`. */
export const referenceMark = (path: string): string => mark('r', path.replace(/[\uE000\uE001]/g, ''));
/** Varying text that can do no harm: a number, a hash, filtered text. */
export const HARMLESS = mark('c', '');

/** The value has been given JSON's quotes, or backslashes, which whatever it is pasted into is meant to take off. */
export const JSON_QUOTED = mark('q', '"');
export const BACKSLASHED = mark('q', '\\');

/** The characters that the two marks above stand for. */
export function escapesIn(value: string): string {
  return (value.includes(JSON_QUOTED) ? '"' : '') + (value.includes(BACKSLASHED) ? '\\' : '');
}

export function hasMarks(value: string): boolean {
  return value.includes('\uE000');
}

/** The value's marks alone: what is left when its text is reshaped. */
export function carried(value: string): string {
  const last = value.lastIndexOf('\uE000');
  if (last < 0) return '';
  if (last === 0 && value.endsWith('\uE001')) return value;
  return [...new Set(value.match(MARK))].join('');
}

/** The result of something that used the value, and may or may not repeat it. */
export function influencedBy(value: string): string {
  return hasMarks(value) ? carried(value).replace(/\uE000[a-z]/g, (start) => start.toUpperCase()) : '';
}

export function withoutInfluence(value: string): string {
  return value.replace(/\uE000[A-Z][^\uE001]*\uE001/g, '');
}

/** Keeps a loop such as `a="$a$a"` from growing without end. */
export function bounded(value: string): string {
  return value.length > MAX_VALUE_LENGTH ? carried(value) : value;
}

/** A value that is one or the other. */
export function either(a: string, b: string): string {
  if (a === b || b === '') return a;
  return a === '' ? b : bounded(a + HARMLESS + b);
}

/** The literal text, with a stand-in for each mark. */
export function literalText(value: string, standIn = ''): string {
  return value.replace(MARK, standIn);
}

export function replaceMarks(value: string, by: (origin: Origin) => string | undefined): string {
  return value.replace(MARK, (found) => {
    const [origin] = originsIn(found);
    return (origin && by(origin)) ?? found;
  });
}

export function replaceReferences(value: string, by: (path: string) => string): string {
  return value.replace(/\uE000([rR])([^\uE001]*)\uE001/g, (_, kind: string, path: string) =>
    kind === 'r' ? by(path) : influencedBy(by(path)),
  );
}

/** The part of the event payload that a fetched document in the value is like. */
export function documentIn(value: string): string | undefined {
  return /\uE000d(\w*)\uE001/.exec(value)?.[1];
}

/** The paths of the references that are in the value. */
export function referencesIn(value: string): string[] {
  return value.match(/\uE000r[^\uE001]*/g)?.map((found) => found.slice(2)) ?? [];
}

/** The origins whose text is in the value. With `influence`, also those that only had a hand in it. */
export function originsIn(value: string, influence = false): Origin[] {
  if (!hasMarks(value)) return [];
  return [...new Set(value.match(MARK))].flatMap((found): Origin[] => {
    const kind = influence ? found.charAt(1).toLowerCase() : found.charAt(1);
    const detail = found.slice(2, -1);
    if (kind === 'h') return [{ kind: 'hole', index: Number(detail) }];
    if (kind === 'v') return [{ kind: 'variable', name: detail }];
    if (kind === 'e') return [{ kind: 'event', path: detail.split('.') }];
    return kind === 'u' ? [{ kind: 'unknown' }] : [];
  });
}

/** The value's marks for holes, and nothing else. */
export function onlyHoles(value: string): string {
  return value.match(HOLE_MARK)?.join('') ?? '';
}

export function withoutHoles(value: string): string {
  return value.replace(HOLE_MARK, '');
}

/** The holes whose text is in the value. */
export function holesIn(value: string): number[] {
  if (!value.includes('\uE000h')) return [];
  return originsIn(value).flatMap((origin) => (origin.kind === 'hole' ? origin.index : []));
}

/** Hides the private-use characters that marks are made of, keeping every offset. */
export function withoutPrivateUse(text: string): string {
  return text.replace(/[\uE000-\uF8FF]/g, '\uFFFD');
}
