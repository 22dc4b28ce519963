import { matchAt } from '../../text/match.js';
import type { Span } from '../../text/splice.js';

export interface Token extends Span {
  /** A `word` is any unquoted run: a command, argument, variable or operator. */
  kind: 'word' | 'symbol' | 'single' | 'double' | 'single-here' | 'double-here';
  text: string;
  /** Of a string that expands: where its `$(...)` subexpressions are. */
  subexpressions: Span[];
}

export interface PowerShellScan {
  /** Split at line ends, semicolons and braces. A pipeline, with any blocks in it, is one statement. */
  statements: Token[][];
  comments: Span[];
  /** All of them in order, the braces between statements included. */
  tokens: Token[];
}

const COMMENT = /<#[^]*?#>|#.*/y;
const LITERAL_STRING = /@'[ \t]*\n(?:[^]*?\n)??'@|'(?:[^']|'')*'/y;
const HERE_OPENING = /@"[ \t]*\n/y;
const WORD = /(?:\$\{[^{}]*\}|`[^\n]|[^\s'"`(){};|&,=])+/y;
const MAX_NESTING = 20;

/** Where the `$(` at `start` closes. */
function subexpressionEnd(text: string, start: number, nesting: number): number | undefined {
  let depth = 0;
  for (let at = start + 1; at < text.length && nesting < MAX_NESTING; at++) {
    const char = text.charAt(at);
    if (char === '(') depth++;
    else if (char === ')' && --depth === 0) return at + 1;
    else if (char === '"' || char === "'") at = (scanString(text, at, nesting + 1)?.end ?? Infinity) - 1;
  }
  return undefined;
}

function scanString(text: string, start: number, nesting = 0): Token | undefined {
  const subexpressions: Span[] = [];
  const token = (kind: Token['kind'], end: number): Token => ({
    kind,
    start,
    end,
    text: text.slice(start, end),
    subexpressions,
  });
  const literal = matchAt(LITERAL_STRING, text, start)?.[0];
  if (literal) return token(literal.startsWith('@') ? 'single-here' : 'single', start + literal.length);

  const here = matchAt(HERE_OPENING, text, start)?.[0];
  if (!here && text[start] !== '"') return undefined;
  for (let at = start + (here ? here.length - 1 : 1); at < text.length; at++) {
    if (here && text.startsWith('\n"@', at)) return token('double-here', at + 3);
    if (text[at] === '`' ? text[at + 1] !== '\n' : !here && text.startsWith('""', at)) at++;
    else if (!here && text[at] === '"') return token('double', at + 1);
    else if (text.startsWith('$(', at)) {
      const end = subexpressionEnd(text, at, nesting);
      if (end === undefined) return undefined;
      subexpressions.push({ start: at, end });
      at = end - 1;
    }
  }
  return undefined;
}

/** Undefined for a script with strings or brackets that do not close, or with the typographic quotes that PowerShell also takes. */
export function scanPowerShell(text: string): PowerShellScan | undefined {
  if (/[\u2018-\u201E]/.test(text)) return undefined;
  const statements: Token[][] = [[]];
  const comments: Span[] = [];
  const tokens: Token[] = [];
  /** For each open bracket, whether the statement goes on through it. */
  const open: boolean[] = [];
  for (let at = 0; at < text.length;) {
    const char = text.charAt(at);
    const current = statements.at(-1) ?? [];
    const comment = matchAt(COMMENT, text, at)?.[0];
    if (comment) comments.push({ start: at, end: (at += comment.length) });
    else if (text.startsWith('`\n', at)) at += 2;
    else if (/[\s;]/.test(char)) {
      const continues =
        char === '\n' &&
        (/^([|,=+]|-(and|or|f|join))$/.test(current.at(-1)?.text ?? '') || /^\s*\|/.test(text.slice(at, at + 80)));
      if (/[\n;]/.test(char) && !open.includes(true) && !continues) statements.push([]);
      at++;
    } else if (/^@?["']/.test(text.slice(at, at + 2))) {
      const string = scanString(text, at);
      if (!string) return undefined;
      current.push(string);
      tokens.push(string);
      at = string.end;
    } else {
      const word = matchAt(WORD, text, at)?.[0];
      const isBlock = /^(if|elseif|else|foreach|for|while|do|try|catch|finally|function|switch)$/i.test(
        current[0]?.text ?? '',
      );
      if (!word && '({'.includes(char)) open.push(char === '(' || !isBlock || open.includes(true));
      const closed = !word && ')}'.includes(char) ? (open.pop() ?? 'nothing') : undefined;
      if (closed === 'nothing') return undefined;
      const end = at + (word ?? char).length;
      const token: Token = { kind: word ? 'word' : 'symbol', text: word ?? char, start: at, end, subexpressions: [] };
      tokens.push(token);
      if (closed === false || (char === '{' && open.at(-1) === false)) statements.push([]);
      else current.push(token);
      at = end;
    }
  }
  return open.length === 0
    ? { statements: statements.filter(({ length }) => length > 0), comments, tokens }
    : undefined;
}
