// The text of a Python string, and the code in its fields.
import { lookUp } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import { mapText } from '../../value/text.js';
import { valueOfSpan } from '../mask.js';
import { scanPython } from './scanner.js';
import type { Token } from './scanner.js';
import { constant, SOMETHING } from './tree.js';
import type { Expression, Outline } from './tree.js';

const ESCAPED: Record<string, string> = { n: '\n', t: '\t', r: '\r', '\n': '', '\\': '\\', '"': '"', "'": "'" };

function unescaped(text: string, { prefix }: Token): string {
  const plain = prefix.includes('r')
    ? text
    : text.replace(/\\([^])/g, (all, char: string) => lookUp(ESCAPED, char) ?? all);
  return /[ft]/.test(prefix) ? plain.replace(/([{}])\1/g, '$1') : plain;
}

function tokensOf(field: Span, text: string): Token[] | undefined {
  // With its braces, so that it may run over lines. A format such as `#x` would start a comment.
  const code = text.slice(field.start, field.end).replace(/#(?=[\w.]*\}$)/, ' ');
  const moved = <Part extends Span>(part: Part): Part => ({
    ...part,
    start: part.start + field.start,
    end: part.end + field.start,
  });
  const tokens = scanPython(code)?.statements[0]?.slice(1, -1);
  return tokens?.map((token) => ({ ...moved(token), fields: token.fields.map(moved) }));
}

export function partsOfString(
  token: Token,
  { text, holes }: Outline,
  parse: (tokens: Token[]) => Expression,
): Expression[] {
  const parts: Expression[] = [];
  let start = token.start + token.prefix.length + token.quote.length;
  const addTextUpTo = (end: number): void => {
    if (end > start)
      parts.push(constant(mapText(valueOfSpan(text, holes, { start, end }), (run) => unescaped(run, token))));
  };
  for (const field of token.fields) {
    addTextUpTo(field.start);
    const tokens = tokensOf(field, text);
    parts.push(tokens ? parse(tokens) : SOMETHING);
    start = field.end;
  }
  addTextUpTo(token.end - token.quote.length);
  return parts;
}
