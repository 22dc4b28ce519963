import { isEscaped } from '../../text/match.js';
import type { Span, Splice } from '../../text/splice.js';
import { AUTHOR_SYNTAX, JSON_QUOTES_KEPT, MAY_BE_ARGUMENTS, unsupported } from '../refusals.js';
import { holesWithin, replaceWithin } from '../script.js';
import type { Refusal, Rewrite, RewriteContext, Traits } from '../script.js';
import type { Place } from './places.js';

export interface RewriteTarget {
  masked: string;
  holes: readonly Span[];
  places: readonly Place[];
  /** The script changes `IFS`, so a variable splits otherwise than pasted text did. */
  changesSplitting: boolean;
}

const SIMPLE_TEXT = /^[\w./:@+,%-]*$/;
const refuse = (why: string): Refusal => unsupported(why, '"$NAME"');

/** Rewrites one hole. */
class HoleRewriter {
  private readonly span: Span;
  private readonly place: Place;
  private readonly traits: Traits;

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
    return /^(\w|\[|[\uE100-\uF8FF]|\\\n)/.test(masked.slice(end, end + 2)) ? `\${${name}}` : `$${name}`;
  }

  private quoted(form?: 'unquoted'): string {
    return `"$${this.context.variableFor(this.hole, form)}"`;
  }

  private inDoubleQuotes(): Rewrite | Refusal {
    const { shape, authorText } = this.traits;
    const inHeredoc = this.place.heredoc !== undefined;
    if ((inHeredoc ? /[$`\\]/ : /[$`\\"]/).test(authorText)) return AUTHOR_SYNTAX;
    if (inHeredoc) return { splices: [this.replacedBy(this.reference())] };
    const splices = [this.replacedBy(this.reference(shape === 'json-string' ? 'unquoted' : undefined))];
    return shape === 'json' ? { splices, caveat: JSON_QUOTES_KEPT } : { splices };
  }

  private inSingleQuotes(): Rewrite | Refusal {
    const { part, quoting } = this.place;
    const { masked, holes } = this.target;
    if ((quoting === 'ansi' ? /['\\]/ : /'/).test(this.traits.authorText)) return AUTHOR_SYNTAX;
    const opening = quoting === 'ansi' ? "$'" : "'";
    const atStart = this.span.start === part.start + opening.length;
    const atEnd = this.span.end === part.end - 1;

    const othersArePlain = holesWithin(holes, part).every((other) => other === this.hole || this.isPlain(other));
    if (quoting === 'single' && othersArePlain && !/[$`\\"!]/.test(masked.slice(part.start, part.end))) {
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

  private bare(): Rewrite | Refusal {
    const { role, word, command } = this.place;
    const { shape, authorText, mayBeAbsent } = this.traits;
    const { masked, changesSplitting } = this.target;
    const splits = role === 'argument' || role === 'list';
    const isList = shape === 'list' || (shape === 'free' && /\S\s+\S/.test(authorText));
    const syntax = splits && (isList || shape === 'free') ? /[^\w\s./:@+,%=-]/ : /[^\w./:@+,%=-]/;
    if (syntax.test(authorText) && !(command === 'echo' && /^[\w ./:@+,%=-]*$/.test(authorText))) return AUTHOR_SYNTAX;
    if (shape === 'json-string') return { splices: [this.replacedBy(this.quoted('unquoted'))] };
    if (shape === 'json') return { splices: [this.replacedBy(this.quoted())], caveat: JSON_QUOTES_KEPT };

    // An unquoted variable still splits into words, as the pasted text did, but is never parsed as code.
    if (splits && (isList || (role === 'list' && shape !== 'word'))) {
      const splices = [this.replacedBy(this.reference())];
      if (changesSplitting) return { splices, caveat: 'the script changes IFS, so the list may split differently' };
      return shape === 'free'
        ? { splices, caveat: 'quotes and braces in the list are now ordinary characters' }
        : { splices };
    }

    const before = word ? masked.slice(word.pos, this.span.start) : '';
    const after = word ? masked.slice(this.span.end, word.end) : '';
    const alone = before + after === '';
    if (splits && alone && mayBeAbsent && shape !== 'free' && !/^(echo|test|\[)$/.test(command ?? '')) {
      const name = this.context.variableFor(this.hole);
      return { splices: [this.replacedBy(`\${${name}:+"$${name}"}`)] };
    }
    const wholeWord = word && role !== 'pattern' && SIMPLE_TEXT.test(before + after) && !before.startsWith('-');
    const splices = [
      wholeWord
        ? { start: word.pos, end: word.end, text: `"${before}${this.reference()}${after}"` }
        : this.replacedBy(this.quoted()),
    ];
    if (shape !== 'free' || role === 'value') return { splices };
    if (role === 'pattern') return { splices, caveat: 'the value is now matched as text, not as a pattern' };
    return /^[\w.:/-]+=$/.test(before) ? { splices } : { splices, caveat: MAY_BE_ARGUMENTS };
  }
}

export function rewriteBash(target: RewriteTarget, hole: number, context: RewriteContext): Rewrite | Refusal {
  return new HoleRewriter(target, hole, context).rewrite();
}
