/** The known stretches of a text, in order. Between each and the next stands text that only a run can tell. */
export type PartlyKnown = readonly string[];

export const WHOLLY_UNKNOWN: PartlyKnown = ['', ''];

/** The text itself, if all of it is known. */
export function knownText(text: PartlyKnown): string | undefined {
  return text.length === 1 ? text[0] : undefined;
}

export function joinTexts(head: PartlyKnown, separator: string, [first = '', ...rest]: PartlyKnown): PartlyKnown {
  return [...head.slice(0, -1), (head.at(-1) ?? '') + separator + first, ...rest];
}

/** Splits at white space. Unknown text is taken for part of a word. */
export function wordsOf(text: PartlyKnown): PartlyKnown[] {
  const words: string[][] = [[]];
  for (const stretch of text) {
    const [continuation = '', ...starts] = stretch.split(/\s+/);
    words.at(-1)?.push(continuation);
    for (const start of starts) words.push([start]);
  }
  return words.filter((word) => knownText(word) !== '');
}
