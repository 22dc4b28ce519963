/** A half-open range of UTF-16 offsets, the one unit that every position in wf-hook uses. */
export interface Span {
  start: number;
  end: number;
}

export interface Splice extends Span {
  text: string;
}

/** In order of position, without repeats. Insertions at one place keep the order in which they were given. */
export function orderSplices(splices: readonly Splice[]): Splice[] {
  const unique = new Map(splices.map((splice) => [`${splice.start}:${splice.end}:${splice.text}`, splice]));
  return [...unique.values()].sort((a, b) => a.start - b.start || a.end - b.end);
}

export function applySplices(text: string, splices: readonly Splice[]): string {
  let result = '';
  let copied = 0;
  for (const splice of orderSplices(splices)) {
    if (splice.start < copied) throw new Error('two edits overlap');
    result += text.slice(copied, splice.start) + splice.text;
    copied = splice.end;
  }
  return result + text.slice(copied);
}

export function holds(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function insertion(at: number, text: string): Splice {
  return { start: at, end: at, text };
}
