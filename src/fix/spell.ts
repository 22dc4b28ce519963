// Writes values as YAML.
import type { ScalarStyle } from '../workflow/yaml/tree.js';
import type { Field, NewValue } from './operation.js';

/** Unquoted, these may be read as a number, a boolean or null. */
const NOT_TEXT = /^([-+.\d]\S*|true|false|null|~)$/i;

export function canBePlain(text: string, inFlow: boolean): boolean {
  if (/^(?:[\s,[\]{}#&*!|>'"%@`]|[-?:](\s|$)|$)|:(\s|$)|\s#|\s$/.test(text)) return false;
  return !(inFlow && /[,[\]{}]/.test(text));
}

export function spellScalar(text: string, inFlow: boolean): string {
  if (/\p{Cc}|[\u2028\u2029]/u.test(text)) return JSON.stringify(text);
  if (canBePlain(text, inFlow) && !NOT_TEXT.test(text)) return text;
  return /["\\]/.test(text) && !text.includes("'") ? `'${text}'` : JSON.stringify(text);
}

/** Text for the inside of an existing scalar. `newline` is a line ending and the indentation of the line it breaks. */
export function spellInside(text: string, style: ScalarStyle, newline: string): string {
  if (style === 'double') return text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
  // In the styles that fold, it takes an empty line to make a line break.
  const lineBreak = style === 'literal' ? newline : newline.replace(/\r?\n/, '$&$&');
  return (style === 'single' ? text.replaceAll("'", "''") : text).replaceAll('\n', lineBreak);
}

export function spellFlow(value: NewValue): string {
  if (typeof value === 'string') return spellScalar(value, true);
  return value.length === 0 ? '{}' : `{ ${value.map(spellFlowField).join(', ')} }`;
}

export function spellFlowField({ key, value }: Field): string {
  return `${spellScalar(key, true)}: ${spellFlow(value)}`;
}

/** The lines of a field in block style. */
export function spellBlock(
  { key, value, comment = '', commentsAbove = [] }: Field,
  column: number,
  step: number,
): string[] {
  const indent = ' '.repeat(column);
  const inline = typeof value === 'string' ? ` ${spellScalar(value, false)}` : value.length === 0 ? ' {}' : '';
  return [
    ...commentsAbove.map((line) => indent + line),
    `${indent}${spellScalar(key, false)}:${inline}${comment}`,
    ...(typeof value === 'string' ? [] : value.flatMap((field) => spellBlock(field, column + step, step))),
  ];
}
