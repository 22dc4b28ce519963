// Parsers take only text, so here, and nowhere else, characters stand in for what only a run can tell.
import { getOrCreate, partitionPoint } from '../collections.js';
import type { Span } from '../text/splice.js';
import { fromParts, holeValue, keyOf, partsOf, ValueBuilder } from '../value/value.js';
import type { Gap, Value } from '../value/value.js';

const FIRST_FILLER = 0xe100;
const FILLERS = 0xf8ff - FIRST_FILLER;
const FILLER = /[\uE100-\uF8FF]/;
const RUN_OF_FILLER = /([\uE100-\uF8FF])\1*/g;
/** As long as the shortest expression, `${{x}}`. */
const UNDERSCORES = '______';

function fillHoles(text: string, holes: readonly Span[], filler: (hole: number) => string): string {
  let masked = '';
  holes.forEach(({ start, end }, hole) => {
    masked += text.slice(masked.length, start) + filler(hole).repeat(end - start);
  });
  return masked + text.slice(masked.length);
}

/** `text` at the same length. Underscores parse as a name in code, and as text in a string. */
export function maskWithUnderscores(text: string, holes: readonly Span[]): string {
  return fillHoles(text, holes, () => '_');
}

export function hasMaskedHole(masked: string): boolean {
  return masked.includes(UNDERSCORES);
}

/** The indexes of the holes, which are in order, that start inside `span`. */
export function holesWithin(holes: readonly Span[], { start, end }: Span): number[] {
  const found: number[] = [];
  let index = partitionPoint(holes, (hole) => hole.start < start);
  while ((holes[index]?.start ?? Infinity) < end) found.push(index++);
  return found;
}

/** A stretch of a script, with its holes as gaps. */
export function valueOfSpan(text: string, holes: readonly Span[], span: Span): Value {
  if (holes.length === 0) return text.slice(span.start, span.end);
  const builder = new ValueBuilder();
  let copied = span.start;
  for (const hole of holesWithin(holes, span)) {
    builder.add(text.slice(copied, holes[hole]?.start));
    builder.add(holeValue(hole));
    copied = holes[hole]?.end ?? copied;
  }
  builder.add(text.slice(copied, span.end));
  return builder.finish();
}

/** The text between a value's runs of gaps, with what `forGaps` gives for each run. */
function replaceRuns(value: Value, forGaps: (run: Value, at: number) => string): string {
  let text = '';
  let run: Gap[] = [];
  for (const part of [...partsOf(value), '']) {
    if (typeof part !== 'string') run.push(part);
    else {
      text += (run.length > 0 ? forGaps(fromParts(run), text.length) : '') + part;
      run = [];
    }
  }
  return text;
}

/** Code that a run puts together, as a script with a hole for each run of gaps. */
export function asTextWithHoles(code: Value): { text: string; holes: Span[]; values: Value[] } {
  const holes: Span[] = [];
  const values: Value[] = [];
  const text = replaceRuns(code, (run, start) => {
    holes.push({ start, end: start + UNDERSCORES.length });
    values.push(run);
    return UNDERSCORES;
  });
  return { text, holes, values };
}

/** Bash's tree has no reliable positions below a substitution, so each gap gets a private-use character of its own. */
export class ShellMask {
  readonly masked: string;
  /** False if there are more holes than characters to tell them by. */
  readonly fits: boolean;
  private readonly values: Value[];
  private readonly indexes = new Map<string, number>();

  constructor(text: string, holes: readonly Span[]) {
    this.values = holes.map((_, hole) => holeValue(hole));
    this.fits = holes.length <= FILLERS;
    this.masked = fillHoles(withoutFillers(text), holes, (hole) => fillerOf(hole % FILLERS));
  }

  /** Code that the script puts together, as text to parse. */
  mask(code: Value): string {
    return replaceRuns(code, (run) => {
      const index = getOrCreate(this.indexes, keyOf(run), () => this.values.push(run) - 1);
      return index < FILLERS ? fillerOf(index) : '_';
    });
  }

  /** Text from the tree, with its gaps. */
  unmask(text: string): Value {
    if (!FILLER.test(text)) return text;
    const builder = new ValueBuilder();
    let copied = 0;
    for (const { 0: run, index } of text.matchAll(RUN_OF_FILLER)) {
      builder.add(text.slice(copied, index));
      builder.add(this.values[run.charCodeAt(0) - FIRST_FILLER] ?? run);
      copied = index + run.length;
    }
    builder.add(text.slice(copied));
    return builder.finish();
  }
}

const fillerOf = (index: number): string => String.fromCharCode(FIRST_FILLER + index);

const withoutFillers = (text: string): string => text.replace(new RegExp(FILLER, 'g'), '\uFFFD');

/** Whether text from a `ShellMask` has a hole in it. */
export function hasShellHole(masked: string): boolean {
  return FILLER.test(masked);
}
