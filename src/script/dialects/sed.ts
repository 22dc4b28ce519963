// sed cannot read a variable, so the shell escapes the value for the replacement text of an `s` command.
import type { Refusal } from '../../programs/reevaluated.js';
import { replacementsIn } from '../../programs/sed-script.js';
import type { Replacement } from '../../programs/sed-script.js';
import { isEscaped } from '../../text/match.js';
import { holds } from '../../text/splice.js';
import type { Span } from '../../text/splice.js';
import { maskWithUnderscores } from '../mask.js';
import { AUTHOR_SYNTAX } from '../refusals.js';
import type { Rewrite, RewriteContext, Rewriter } from '../script.js';
import { escapedByCallers, NOT_DATA } from './tokens.js';

/**
 * A command substitution that gives the variable with a backslash before each special character and line break.
 * Line breaks at the end go first: the shell would drop them later, and leave their backslash to escape the delimiter.
 */
function escaped(name: string, delimiter: string): string {
  const own = delimiter === '/' ? '|' : '/';
  const escapeSpecials = ['s', String.raw`[\\&${delimiter}]`, String.raw`\\&`, 'g'].join(own);
  return String.raw`$(printf '%s\n' "$(printf %s "$${name}")" | sed '${escapeSpecials}; $!s/$/\\/')`;
}

/** Its splices are for the shell to expand, and not for sed to read. */
export class SedScript implements Rewriter {
  private readonly masked: string;
  private readonly replacements: Replacement[];

  constructor(
    text: string,
    private readonly holes: readonly Span[],
  ) {
    this.masked = maskWithUnderscores(text, holes);
    this.replacements = replacementsIn(this.masked) ?? [];
  }

  assigns(): boolean {
    return false;
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const span = this.holes[hole] as Span;
    const traits = context.traitsOf(hole);
    const delimiter = this.replacements.find((replacement) => holds(replacement, span))?.delimiter;
    if (!delimiter || isEscaped(this.masked, span.start) || traits.shape.startsWith('json')) return NOT_DATA;
    if (['\\', '&', delimiter].some((special) => traits.authorText.includes(special))) return AUTHOR_SYNTAX;
    const text = escaped(context.variableFor(hole), delimiter);
    return { splices: [{ ...span, text }], caveat: escapedByCallers(traits) };
  }
}
