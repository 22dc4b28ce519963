import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';

/** A bracket expression's members, when none can mean anything to a shell. */
const HARMLESS_CLASS = String.raw`(?:[\w./:@+,= -]|\\[wdns./_-]|\[:(?:alnum|alpha|digit|lower|upper|xdigit|space):\])+`;

const ONLY_HARMLESS = new RegExp(`^\\[?${HARMLESS_CLASS}\\]?$`);
const REST_OF_ALPHABET = new RegExp(`^(?:\\[[!^]${HARMLESS_CLASS}\\]|\\\\[WD])(?:\\\\?\\+|\\*)?$`);
const CLASS_OR_ESCAPE = new RegExp(`\\[(?!\\^)${HARMLESS_CLASS}\\]|\\\\[dwbsK./_-]`, 'g');

/** Whether a set of characters, as `tr` takes it, holds only harmless ones. */
export function isHarmlessSet(set: Value): boolean {
  return isKnown(set) && ONLY_HARMLESS.test(set);
}

/** Whether replacing every match of the pattern leaves only harmless characters. */
export function matchesAllHarmful(pattern: string): boolean {
  return REST_OF_ALPHABET.test(pattern);
}

/** Whether all that a regular expression can match is harmless. */
export function matchesOnlyHarmless(pattern: Value): boolean {
  return isKnown(pattern) && !/[.[]|\\[SWD]/.test(pattern.replace(CLASS_OR_ESCAPE, ''));
}

/** Whether a regular expression matches nothing but digits, which cannot even name a command or a variable. */
export function matchesOnlyDigits(pattern: string): boolean {
  return /^\(?(\[0-9\]|\\d|\[\[:digit:\]\])(\\?\+|\*|\{[\d,]+\})?\)?$/.test(pattern);
}

/** Whether a text that passes a test against this regular expression is harmless as a whole. */
export function acceptsOnlyHarmless(pattern: Value): boolean {
  if (!isKnown(pattern)) return false;
  const alternatives = pattern
    .replace(/\([^()]*\)/g, '')
    .replace(/\([^()]*\)/g, '')
    .split('|');
  return alternatives.every((alternative) => /^\^.*\$$/.test(alternative)) && matchesOnlyHarmless(pattern);
}
