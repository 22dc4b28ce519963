import { matchAt } from '../../text/match.js';
import type { Span } from '../../text/splice.js';

export interface Token extends Span {
  kind: 'name' | 'string' | 'symbol';
  text: string;
  /** Of a string: its letters in lower case, such as `rf`, and the quotes that open and close it. */
  prefix: string;
  quote: string;
  /** Of an f-string: where its `{...}` fields are. */
  fields: Span[];
}

export interface PythonScan {
  /** Each logical line, split at semicolons. */
  statements: Token[][];
  comments: Span[];
}

const STRING_START = /([rbuft]{0,2})("""|'''|"|')/iy;
const NAME = /[\w\x80-\uFFFF]+/y;
const SYMBOL = /[-+*/%&|^@<>=!:]=|[^]/uy;
const BLANKS = /[^\S\n]+/y;
const MAX_NESTED_STRINGS = 10;

/** `start` itself if the pattern does not match there. */
function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

/** Undefined for a string that never closes. */
function scanString(text: string, start: number, nested: number): Token | undefined {
  const [, letters = '', quote = ''] = matchAt(STRING_START, text, start) ?? [];
  const prefix = letters.toLowerCase();
  const hasFields = /[ft]/.test(prefix);
  const fields: Span[] = [];
  let depth = 0;
  for (let at = start + prefix.length + quote.length; at < text.length; at++) {
    const char = text.charAt(at);
    if (depth > 0 && (char === '"' || char === "'")) {
      // A quote can also be what a format pads with, as in `{name:'>10}`.
      if (text[at - 1] === ':' && /^[<>^]\d/.test(text.slice(at + 1, at + 3))) continue;
      const innerStart = at - (/\b[rbuft]{1,2}$/i.exec(text.slice(at - 3, at))?.[0].length ?? 0);
      const inner = nested < MAX_NESTED_STRINGS ? scanString(text, innerStart, nested + 1) : undefined;
      if (!inner) return undefined;
      at = inner.end - 1;
    } else if (char === quote[0] && text.startsWith(quote, at)) {
      const end = at + quote.length;
      return { kind: 'string', text: text.slice(start, end), start, end, prefix, quote, fields };
    } else if (char === '\n' && quote.length === 1 && depth === 0) return undefined;
    else if (char === '\\' && !'{}'.includes(text.charAt(at + 1))) at++;
    else if (!hasFields) continue;
    else if (depth === 0 && '{}'.includes(char) && text[at + 1] === char) at++;
    else if (char === '{' && depth++ === 0) fields.push({ start: at, end: at });
    else if (char === '}' && depth > 0 && --depth === 0) (fields.at(-1) as Span).end = at + 1;
  }
  return undefined;
}

function scanToken(text: string, start: number): Token | undefined {
  const nameEnd = endOfMatch(NAME, text, start);
  const isAtQuote = text[nameEnd] === '"' || text[nameEnd] === "'";
  if (isAtQuote && endOfMatch(STRING_START, text, start) > start) return scanString(text, start, 0);
  const end = nameEnd > start ? nameEnd : endOfMatch(SYMBOL, text, start);
  const kind = nameEnd > start ? 'name' : 'symbol';
  return { kind, text: text.slice(start, end), start, end, prefix: '', quote: '', fields: [] };
}

/** Splits Python into tokens and statements. Undefined if strings or brackets do not close. */
export function scanPython(text: string): PythonScan | undefined {
  const statements: Token[][] = [[]];
  const comments: Span[] = [];
  let depth = 0;
  for (let at = 0; at < text.length;) {
    const char = text.charAt(at);
    if (char === '#') {
      const newline = text.indexOf('\n', at);
      comments.push({ start: at, end: (at = newline < 0 ? text.length : newline) });
    } else if (char === '\\' && text[at + 1] === '\n') at += 2;
    else if (char === '\n' || char === ';') {
      if (depth === 0) statements.push([]);
      at++;
    } else if (endOfMatch(BLANKS, text, at) > at) at = BLANKS.lastIndex;
    else {
      const token = scanToken(text, at);
      if (!token) return undefined;
      depth += nesting(token);
      if (depth < 0) return undefined;
      statements.at(-1)?.push(token);
      at = token.end;
    }
  }
  return depth === 0 ? { statements: statements.filter((tokens) => tokens.length > 0), comments } : undefined;
}

/** 1 for a bracket that opens, -1 for one that closes. */
export function nesting({ kind, text }: Token): number {
  return kind !== 'symbol' ? 0 : '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
}

export function contentOf({ text, prefix, quote }: Token): string {
  return text.slice(prefix.length + quote.length, -quote.length);
}
