import { parse } from 'unbash';
import type { ParsedScript } from 'unbash';
import type { Span } from '../../text/splice.js';
import { holeMark, replaceMarks, withoutPrivateUse } from '../marks.js';
import { maskHoles } from '../script.js';

// A hole is filled with one private-use character, repeated. Bash takes it for part of a word, and it tells the hole.
const FIRST_FILLER = 0xe100;
const FILLERS = 0xf8ff - FIRST_FILLER;
const FILLED = /([\uE100-\uF8FF])\1*/g;

export interface BashSyntax {
  masked: string;
  /** Undefined when the parser gave up. */
  tree: ParsedScript | undefined;
}

const fillerOf = (hole: number): string => String.fromCharCode(FIRST_FILLER + (hole % FILLERS));

export function tryParse(text: string): ParsedScript | undefined {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

export function parseBash(text: string, holes: readonly Span[]): BashSyntax {
  const masked = maskHoles(withoutPrivateUse(text), holes, fillerOf);
  return { masked, tree: holes.length > FILLERS ? undefined : tryParse(masked) };
}

/** The other way round: a traced value as text to parse. */
export function withHolesFilled(value: string): string {
  return replaceMarks(value, (origin) => (origin.kind === 'hole' ? fillerOf(origin.index) : undefined));
}

/** Text from the tree, with its holes as marks. */
export function withHoleMarks(text: string): string {
  return text.replace(FILLED, (run) => holeMark(run.charCodeAt(0) - FIRST_FILLER));
}
