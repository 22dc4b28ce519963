import { isEscaped } from '../../text/match.js';
import type { Span, Splice } from '../../text/splice.js';
import { AUTHOR_SYNTAX, JSON_LINES_KEPT, JSON_QUOTES_KEPT, MAY_BE_ARGUMENTS, unsupported } from '../refusals.js';
import { hasShellHole, holesWithin } from '../mask.js';
import { replaceWithin } from '../script.js';
import type { HoleTraits, Rewrite, RewriteContext } from '../script.js';
import type { Refusal } from '../../programs/reevaluated.js';
import type { Place } from './places.js';

export interface RewriteTarget {
  masked: string;
  holes: readonly Span[];
  places: readonly Place[];
  /** The script changes `IFS`, so a variable splits otherwise than pasted text did. */
  changesSplitting: boolean;
}

const SIMPLE_TEXT = /^[\w./:@+,%-]*$/;
/** In a longer string, changed quotes would be too far from the variable to notice. */
const MAX_REQUOTED = 2000;
const refuse = (why: string): Refusal => unsupported(why, '"$NAME"');

/** Rewrites one hole. */
class HoleRewriter {
  private readonly span: Span;
  private readonly place: Place;
  private readonly traits: HoleTraits;

  constructor(
    private readonly target: RewriteTarget,
    private readonly hole: number,
    private readonly context: RewriteContext,
  ) {
    this.span = target.holes[hole] as Span;
    this.place = target.places[hole] as Place;
    this.traits = context.traitsOf(hole);
  }

  rewrite(): Rewrite | Refusal {
    const { quoting } = this.place;
    const { masked } = this.target;
    const { start } = this.span;
    const escaped = isEscaped(masked, start);
    const afterDollar = masked[start - 1] === '$' && !isEscaped(masked, start - 1);
    if ((escaped && /bare|double|ansi/.test(quoting)) || (afterDollar && /bare|double/.test(quoting))) {
      return refuse('the backslash or $ before the expression joins with the first character of its value');
    }
    switch (quoting) {
      case 'comment':
        return { splices: [this.replacedBy(this.reference())] };
      case 'double':
        return this.inDoubleQuotes();
      case 'single':
      case 'ansi':
        return this.inSingleQuotes();
      case 'quoted-heredoc':
        return this.inQuotedHeredoc();
      case 'bare':
        return this.bare();
      case 'unsupported':
        return refuse('the expression stands where a variable would not mean the same');
    }
  }

  private replacedBy(text: string): Splice {
    return { ...this.span, text };
  }

  /** `$NAME`, with braces if what follows could be taken for more of the name. */
  private reference(form?: 'unquoted', hole = this.hole): string {
    const name = this.context.variableFor(hole, form);
    const { masked, holes } = this.target;
    const { end } = holes[hole] as Span;
    const runsOn = /^(\w|\[|\\\n)/.test(masked.slice(end, end + 2)) || hasShellHole(masked.charAt(end));
    return runsOn ? `\${${name}}` : `$${name}`;
  }

  private quoted(form?: 'unquoted'): string {
    return `"$${this.context.variableFor(this.hole, form)}"`;
  }

  private inDoubleQuotes(): Rewrite | Refusal {
    const { shape, authorText } = this.traits;
    const inHeredoc = this.place.heredoc !== undefined;
    if ((inHeredoc ? /[$`\\]/ : /[$`\\"]/).test(authorText)) return AUTHOR_SYNTAX;
    if (inHeredoc) return { splices: [this.replacedBy(this.reference())] };
    if (shape === 'json-string') return this.withoutJson(this.reference('unquoted'));
    const splices = [this.replacedBy(this.reference())];
    return shape === 'json' ? { splices, caveat: JSON_QUOTES_KEPT } : { splices };
  }

  /** The shell took the quotes off a JSON string, so the variable holds the string itself. */
  private withoutJson(reference: string): Rewrite {
    return { splices: [this.replacedBy(reference)], caveat: this.traits.mayHaveLines ? JSON_LINES_KEPT : undefined };
  }

  private inSingleQuotes(): Rewrite | Refusal {
    const { part, quoting } = this.place;
    const { masked, holes } = this.target;
    if ((quoting === 'ansi' ? /['\\]/ : /'/).test(this.traits.authorText)) return AUTHOR_SYNTAX;
    const opening = quoting === 'ansi' ? "$'" : "'";
    const atStart = this.span.start === part.start + opening.length;
    const atEnd = this.span.end === part.end - 1;

    const isSimple =
      quoting === 'single' &&
      part.end - part.start <= MAX_REQUOTED &&
      !/[$`\\"!]/.test(masked.slice(part.start, part.end)) &&
      holesWithin(holes, part).every((other) => other === this.hole || this.isPlain(other));
    if (isSimple) {
      const quotes = [part.start, part.end - 1].map((start) => ({ start, end: start + 1, text: '"' }));
      return { splices: [...quotes, this.replacedBy(this.reference())] };
    }
    const text = (atStart ? '' : "'") + this.quoted() + (atEnd ? '' : opening);
    return {
      splices: [{ start: atStart ? part.start : this.span.start, end: atEnd ? part.end : this.span.end, text }],
    };
  }

  private isPlain(hole: number): boolean {
    return this.context.traitsOf(hole).shape === 'plain';
  }

  /** Unquotes the delimiter, so everything else in the body is escaped or, if it is a hole, made a variable too. */
  private inQuotedHeredoc(): Rewrite | Refusal {
    const { heredoc, inBackticks } = this.place;
    const { masked, holes } = this.target;
    const delimiter = heredoc?.delimiter;
    if (!heredoc || !delimiter || inBackticks || !/^\w[\w.-]*$/.test(delimiter.value)) {
      return refuse('the quoted heredoc cannot be turned into one that expands variables');
    }
    const body = { start: heredoc.body.pos, end: heredoc.body.end };
    const expanded = holesWithin(holes, body).filter((other) => other === this.hole || !this.isPlain(other));
    return {
      splices: [
        { start: delimiter.pos, end: delimiter.end, text: delimiter.value },
        ...replaceWithin(masked, body, /[$`\\]/g, (special) => `\\${special}`),
        ...expanded.map((other) => ({ ...(holes[other] as Span), text: this.reference(undefined, other) })),
      ],
    };
  }

  private get splits(): boolean {
    return this.place.role === 'argument' || this.place.role === 'list';
  }

  private get isList(): boolean {
    const { shape, authorText } = this.traits;
    return shape === 'list' || (shape === 'free' && /\S\s+\S/.test(authorText));
  }

  /** Whether the author's part of the value has anything that an unquoted word reads as syntax. */
  private hasBareSyntax(): boolean {
    const { shape, authorText } = this.traits;
    if (/[^\w\s./:@+,%=-]/.test(authorText)) return true;
    if (this.splits && (this.isList || shape === 'free')) return false;
    return this.place.command === 'echo' ? /[^\S ]/.test(authorText) : /\s/.test(authorText);
  }

  private bare(): Rewrite | Refusal {
    const { role, command = '' } = this.place;
    const { shape } = this.traits;
    if (this.hasBareSyntax()) return AUTHOR_SYNTAX;
    if (shape === 'json-string') return this.withoutJson(this.quoted('unquoted'));
    if (shape === 'json') return { splices: [this.replacedBy(this.quoted())], caveat: JSON_QUOTES_KEPT };
    const isWords = role === 'list' ? shape !== 'word' : role === 'argument' && this.isList;
    // Given several words, these builtins can be made to evaluate one as the name of an array element.
    if (!isWords || /^(test|\[)$/.test(command)) return this.asOneWord();
    return command === 'printf' && !this.followsFormat()
      ? refuse('the value may be an option of printf')
      : this.asWords();
  }

  private followsFormat(): boolean {
    return !/printf\s*$/.test(this.target.masked.slice(Math.max(0, this.span.start - 20), this.span.start));
  }

  /** An unquoted variable still splits into words, as the pasted text did, but is never parsed as code. */
  private asWords(): Rewrite {
    const splices = [this.replacedBy(this.reference())];
    if (this.target.changesSplitting) {
      return { splices, caveat: 'the script changes IFS, so the list may split differently' };
    }
    return this.traits.shape === 'free'
      ? { splices, caveat: 'quotes and braces in the list are now ordinary characters' }
      : { splices };
  }

  private asOneWord(): Rewrite {
    const { role, word, command = '' } = this.place;
    const { shape, authorText, mayBeAbsent, isOneItem } = this.traits;
    const { masked } = this.target;
    const before = word ? masked.slice(word.pos, this.span.start) : '';
    const after = word ? masked.slice(this.span.end, word.end) : '';
    const isAlone = word !== undefined && before === '' && after === '';
    if (this.splits && isAlone && mayBeAbsent && shape !== 'free' && !/^(echo|test|\[)$/.test(command)) {
      const name = this.context.variableFor(this.hole);
      return { splices: [this.replacedBy(`\${${name}:+"$${name}"}`)] };
    }
    const quotesWholeWord =
      word && role !== 'pattern' && SIMPLE_TEXT.test(before) && SIMPLE_TEXT.test(after) && !before.startsWith('-');
    const splices = [
      quotesWholeWord
        ? { start: word.pos, end: word.end, text: `"${before}${this.reference()}${after}"` }
        : this.replacedBy(this.quoted()),
    ];
    if (shape !== 'free' || role === 'value') return { splices };
    if (role === 'pattern') return { splices, caveat: 'the value is now matched as text, not as a pattern' };
    // A word with other text in it never vanishes, and nobody passes several arguments as a version or an option's value.
    const isPartOfWord = isOneItem ? before !== '' || after !== '' : /^[\w.:/-]+=$/.test(before);
    return isPartOfWord && !/\s/.test(authorText) ? { splices } : { splices, caveat: MAY_BE_ARGUMENTS };
  }
}

export function rewriteBash(target: RewriteTarget, hole: number, context: RewriteContext): Rewrite | Refusal {
  return new HoleRewriter(target, hole, context).rewrite();
}
