// A jq program, in whose strings `env.NAME` can stand for a value.
import { partitionPoint } from '../collections.js';
import { isEscaped } from '../text/match.js';
import { holds } from '../text/splice.js';
import type { Span } from '../text/splice.js';
import { AUTHOR_SYNTAX, unsupported } from './refusals.js';
import { maskWithUnderscores } from './mask.js';
import type { Rewrite, RewriteContext, Rewriter } from './script.js';
import type { Refusal } from '../programs/reevaluated.js';

/** A run of a string's own text, between its quotes and its `\(...)` parts. */
interface StringText extends Span {
  /** Nothing else is in the string. */
  isWhole: boolean;
}

/** Undefined if a string does not close. */
function stringTexts(program: string): StringText[] | undefined {
  const texts: StringText[] = [];
  /** For each open parenthesis, whether a string goes on after it. */
  const open: boolean[] = [];
  let start: number | undefined;
  for (let at = 0; at < program.length; at++) {
    const char = program.charAt(at);
    if (start === undefined) {
      if (char === '#') while (at < program.length && program[at] !== '\n') at++;
      else if (char === '(') open.push(false);
      else if (char === '"' || (char === ')' && open.pop())) start = at + 1;
    } else if (char === '"' || program.startsWith('\\(', at)) {
      texts.push({ start, end: at, isWhole: char === '"' && program[start - 1] === '"' });
      start = undefined;
      if (char === '"') continue;
      open.push(true);
      at++;
    } else if (char === '\\') at++;
  }
  return start === undefined ? texts : undefined;
}

/** Formats such as `@uri "..."` treat a string's own text and its `\(...)` parts differently, and paths are constant. */
const NEEDS_CONSTANT = /@\w+\s*"|\b(import|include)\s*"/;
/** How far to look on each side of a string for the operators around it. */
const NEARBY = 40;

export class JqProgram implements Rewriter {
  private readonly masked: string;
  private readonly texts: StringText[];

  constructor(
    text: string,
    private readonly holes: readonly Span[],
  ) {
    this.masked = maskWithUnderscores(text, holes);
    this.texts = (!NEEDS_CONSTANT.test(this.masked) && stringTexts(this.masked)) || [];
  }

  assigns(): boolean {
    return false;
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const { masked, texts } = this;
    const span = this.holes[hole] as Span;
    const text = texts[partitionPoint(texts, ({ end }) => end < span.end)];
    const { shape, authorText } = context.traitsOf(hole);
    if (!text || !holds(text, span) || isEscaped(masked, span.start) || shape.startsWith('json')) {
      return unsupported('the expression is not inside a string', 'env.NAME');
    }
    if (/["\\]/.test(authorText)) return AUTHOR_SYNTAX;

    const reference = `env.${context.variableFor(hole)}`;
    const string = { start: text.start - 1, end: text.end + 1 };
    const isOperand =
      /[=:(,[+|]\s*$/.test(masked.slice(Math.max(0, string.start - NEARBY), string.start)) &&
      /^\s*([)\]+|]|$)/.test(masked.slice(string.end, string.end + NEARBY));
    const isFieldValue = /:\s?$/.test(masked.slice(string.start - 2, string.start));
    const fillsString = text.isWhole && holds(span, text);
    if (fillsString && (isOperand || isFieldValue)) return { splices: [{ ...string, text: reference }] };
    return { splices: [{ ...span, text: `\\(${reference})` }] };
  }
}
