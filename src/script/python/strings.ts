// Takes a hole out of a Python string, by closing the string around it and joining the parts with `+`.
import { isEscaped } from '../../text/match.js';
import { holds, insertion } from '../../text/splice.js';
import type { Span, Splice } from '../../text/splice.js';
import { unsupported } from '../refusals.js';
import { apartFromWords } from '../script.js';
import type { Refusal } from '../../programs/reevaluated.js';
import type { Token } from './scanner.js';

export const refuse = (why: string): Refusal => unsupported(why, 'os.environ["NAME"]');

/** Between these, a sum can stand for a string without parentheses. */
const BEFORE_SUM = /^([(,[{:+]|[+=!]?=|return|yield|in|if|elif|else|and|or|not)$/;
const AFTER_SUM = /^([),\]}:+]|[=!]=|in|if|else|for|and|or|not|)$/;

/** The quote characters just before `at` that would run into closing triple quotes. */
function quotesBefore(text: string, at: number, { start, prefix, quote }: Token): string {
  const contentStart = start + prefix.length + quote.length;
  let from = at;
  while (from > contentStart && text[from - 1] === quote[0] && !isEscaped(text, from - 1)) from--;
  return text.slice(from, at);
}

export function outOfString(
  text: string,
  hole: Span,
  tokens: readonly Token[],
  at: number,
  reference: () => string,
): Splice[] | Refusal {
  const token = tokens[at] as Token;
  const { prefix, quote } = token;
  // Strings side by side are one string.
  let [first, last] = [at, at];
  while (tokens[first - 1]?.kind === 'string') first--;
  while (tokens[last + 1]?.kind === 'string') last++;
  const [before, after] = [tokens[first - 1]?.text ?? '', tokens[last + 1]?.text ?? ''];

  if (/[bt]/.test(prefix) || token.fields.some((field) => holds(field, hole)) || tokens[0]?.text === 'case') {
    return refuse('this part of the string cannot be joined with a variable');
  }
  if (after === '%' || (after === '.' && tokens[last + 2]?.text.startsWith('format'))) {
    return refuse('the value is part of a format string, which Python reads again');
  }
  if (isEscaped(text, hole.start)) return refuse('the backslash before the expression joins with its value');
  const clash = quotesBefore(text, hole.start, token);
  if (clash && prefix.includes('r')) return refuse('this raw string cannot be closed before the expression');

  const atStart = hole.start === token.start + prefix.length + quote.length && first === at;
  const endsToken = hole.end === token.end - quote.length;
  const atEnd = endsToken && last === at;
  const closing = atStart ? '' : `${clash.replace(/./g, '\\$&')}${quote} + `;
  // An empty string left before the next one could run into its quote and open triple quotes.
  const opening = endsToken ? ' +' : ` + ${prefix}${quote}`;
  const splice = {
    start: atStart ? token.start : hole.start - clash.length,
    end: endsToken ? token.end : hole.end,
    text: closing + reference() + (atEnd ? '' : opening),
  };
  if ((atStart && atEnd) || (BEFORE_SUM.test(before) && AFTER_SUM.test(after))) {
    return [apartFromWords(text, splice, { before: atStart, after: false })];
  }
  return [insertion(tokens[first]?.start ?? 0, '('), splice, insertion(tokens[last]?.end ?? 0, ')')];
}
