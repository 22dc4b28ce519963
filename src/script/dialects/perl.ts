// A Perl program, in whose strings and replacements `$ENV{NAME}` can stand for a value.
import { wordSet } from '../../collections.js';
import { mayHaveCrlf } from '../line-ends.js';
import { hasMaskedHole } from '../mask.js';
import { DOUBLE_QUOTED, escapedByCallers, fillsString, outOfString, SINGLE_QUOTED } from './tokens.js';
import type { Dialect, Token } from './tokens.js';

const WORDS = wordSet('print say warn die exit if elsif else unless and or not eq ne my next last lc uc length STDERR');
/** Without the flag `e`, which runs the replacement. */
const SUBSTITUTION = /s([/|#!,~])((?:(?!\1)[^\\]|\\[^])*)\1(?:(?!\1)[^\\]|\\[^])*\1[gimsr]*(?!\w)/;
/** A block or a subscript, in which text is code. */
const CODE_IN_STRING = /[$@]\{|[$@][\w:$]+(->)?[[{]|\}(->)?[[{]/;
const SIMPLE_VARIABLES = /\$\{\w+\}|\$ENV\{\w+\}/g;
/** A variable, an escape such as `\x4` or a reference to a group, that the value's first characters would continue. */
const UNFINISHED = /([$@][\w:]*|\\(\d+|[xcNo]\{?\w*))$/;

const CRLF_KEPT = 'Perl read CRLF in the value as LF, and the variable keeps it';

const patternOf = (text: string): string => SUBSTITUTION.exec(text)?.[2] ?? '';

function keepsData({ kind, text }: Token, at: number, tokens: readonly Token[]): boolean {
  const next = tokens[at + 1];
  if (kind === 'name') return WORDS.has(text);
  if (kind === 'other') {
    if (text === '=~' || text === '!~') return next?.kind === 'regex' || next?.kind === 'substitution';
    return (
      !text.startsWith('$') || !(next?.text === '{' || (text.startsWith('$ENV') && /^\.?=/.test(next?.text ?? '')))
    );
  }
  if (text.startsWith("'")) return true;
  const pattern = kind === 'regex' ? text : kind === 'substitution' ? patternOf(text) : '';
  if (/[$@][\w{]|\(\?*\*?\{/.test(pattern.replace(/\\./g, ''))) return false;
  const simplified = text.replace(SIMPLE_VARIABLES, (variable) => (hasMaskedHole(variable) ? variable : '$v'));
  return !CODE_IN_STRING.test(simplified);
}

export const perl: Dialect = {
  rules: [
    { kind: 'blank', pattern: /\s+|#.*/y },
    { kind: 'string', pattern: DOUBLE_QUOTED },
    { kind: 'string', pattern: SINGLE_QUOTED },
    { kind: 'substitution', pattern: new RegExp(SUBSTITUTION, 'y') },
    { kind: 'regex', pattern: /\/(?:[^/\\]|\\.)+\/[ims]*/y, after: /^([(;{!]|[=!]~|&&|\|\||if|unless|and|or|not|)$/ },
    { kind: 'other', pattern: /\$ENV\{\w+\}|\$\w+(?!['\w])|\$\.|\d+|[=!][=~]|&&|\|\||[=!.,;(){}]/y },
    { kind: 'name', pattern: /\w+(?!['\w])/y },
  ],
  isPlain: (tokens) => tokens.every(keepsData),
  syntaxIn({ kind, text }) {
    if (text.startsWith("'")) return "'\\";
    return `$@\\${text.charAt(kind === 'string' ? 0 : 1)}`;
  },
  rewrite(site, context) {
    const { masked, span, token, before, hole } = site;
    const traits = context.traitsOf(hole);
    const isReplacement = token.kind === 'substitution';
    if (isReplacement && span.start < token.start + 2 + patternOf(token.text).length) return undefined;
    const isSingle = token.text.startsWith("'");
    const [head, tail] = [masked.slice(token.start, span.start), masked.slice(span.end, token.end)];
    if (!isSingle && UNFINISHED.test(head)) return undefined;
    // These take less than a whole `a . b` as their operand.
    if (isSingle && !fillsString(site) && (before?.text === '!' || /^[=!]~$/.test(site.after?.text ?? '')))
      return undefined;
    // Substituting in a variable would change it for the rest of the program.
    if (site.after?.text === '=~') return undefined;

    const name = context.variableFor(hole);
    const caveat = mayHaveCrlf(traits) ? CRLF_KEPT : isReplacement ? escapedByCallers(traits) : undefined;
    if (isSingle || fillsString(site)) return { splices: [outOfString(site, `$ENV{${name}}`, ' . ')], caveat };
    const text = /^(->)?[[{]/.test(tail) ? `\${ENV{${name}}}` : `$ENV{${name}}`;
    return { splices: [{ ...span, text }], caveat };
  },
};
