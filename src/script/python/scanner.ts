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

/** Undefined for a string that never closes, or whose own quotes recur inside a field. */
function scanString(text: string, start: number, prefix: string, quote: string): Token | undefined {
  const fields: Span[] = [];
  let depth = 0;
  for (let at = start + prefix.length + quote.length; at < text.length; at++) {
    const char = text.charAt(at);
    if (text.startsWith(quote, at)) {
      const end = at + quote.length;
      return depth > 0
        ? undefined
        : { kind: 'string', text: text.slice(start, end), start, end, prefix, quote, fields };
    }
    if (char === '\n' && quote.length === 1) return undefined;
    if (char === '\\' && !'{}'.includes(text.charAt(at + 1))) at++;
    else if (!/[ft]/.test(prefix)) continue;
    else if (depth === 0 && '{}'.includes(char) && text[at + 1] === char) at++;
    else if (char === '{' && depth++ === 0) fields.push({ start: at, end: at });
    else if (char === '}' && depth > 0 && --depth === 0) (fields.at(-1) as Span).end = at + 1;
  }
  return undefined;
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
    else if (/[\s;]/.test(char)) {
      if (/[\n;]/.test(char) && depth === 0) statements.push([]);
      at++;
    } else {
      const [opening, prefix = '', quote = ''] = matchAt(STRING_START, text, at) ?? [];
      const name = matchAt(NAME, text, at)?.[0];
      const word = name ?? matchAt(SYMBOL, text, at)?.[0] ?? char;
      const token: Token | undefined = opening
        ? scanString(text, at, prefix.toLowerCase(), quote)
        : { kind: name ? 'name' : 'symbol', text: word, start: at, end: at + word.length, prefix, quote, fields: [] };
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
