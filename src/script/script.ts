import { partitionPoint } from '../collections.js';
import type { Span, Splice } from '../text/splice.js';

/**
 * What the value of one `${{ }}` looks like on an ordinary run:
 * - `plain`: has nothing that is special inside double quotes, as in numbers and hashes;
 * - `word`: never holds white space, as in branch names;
 * - `text`: one value that may hold spaces, as in titles;
 * - `list`: values separated by spaces, as in changed file names;
 * - `free`: whatever a caller chose, so perhaps a number, several arguments or nothing;
 * - `json-string`: `toJSON()` of a string, its own double quotes included;
 * - `json`: `toJSON()` of anything else, perhaps on several lines.
 */
export type Shape = 'plain' | 'word' | 'text' | 'list' | 'free' | 'json-string' | 'json';

export interface Traits {
  shape: Shape;
  /** Text by the workflow's author that can be part of the value. Any syntax in it was meant as syntax. */
  authorText: string;
  /** Some of the workflow's triggers supply the value and others leave it empty. */
  mayBeAbsent: boolean;
}

export interface RewriteContext {
  traitsOf(hole: number): Traits;
  /**
   * The environment variable that will hold a hole's value; asking for it is what gets it defined.
   * With `unquoted`, the variable of a `json-string` holds the string itself and not its JSON.
   */
  variableFor(hole: number, form?: 'unquoted'): string;
}

export interface Rewrite {
  /** In the script's offsets. Each starts and ends on a visible character, or is an insertion beside one. */
  splices: Splice[];
  /** How behaviour may change, if it may. This makes the fix unsafe. */
  caveat?: string;
  /** The value cannot run as code where it stands, thanks to JSON's quoting alone. */
  shielded?: boolean;
}

export interface Refusal {
  /** Why there is no fix, as a clause: "the value reaches eval, which runs it as code". */
  reason: string;
  /** The rewrite by hand, as a sentence with an example. `NAME` stands for the variable. */
  advice: string;
}

/** Where text in a script came from. */
export type Origin =
  | { kind: 'hole'; index: number }
  | { kind: 'variable'; name: string }
  /** A field of the event payload, such as `['issue', 'title']`. */
  | { kind: 'event'; path: string[] }
  | { kind: 'unknown' };

/** Text that a script hands to later steps. */
export interface Write {
  target: 'output' | 'env' | 'path';
  /** Undefined for the path, and where the name is computed. */
  name: string | undefined;
  origins: Origin[];
  /** The script's own literal text in the value. */
  authorText: string;
}

/** A script with a hole wherever a `${{ }}` stands. Reading one never throws and never runs anything. */
export interface Script {
  writes(): Write[];
  /** Whether the script may give this environment variable another value. */
  assigns(name: string): boolean;
  /** The environment variables whose value the script runs as code, and how. */
  evaluatedVariables(): ReadonlyMap<string, Refusal> | undefined;
  /** The last names of the files that the script writes a hole's value to, and of those that it runs. */
  filesHolding?(hole: number): string[];
  filesRun?(): ReadonlySet<string>;
  /**
   * Replaces one hole by a reference to a variable. The rewrites of a script's holes can be applied each alone or in
   * any combination: their splices are identical or do not overlap.
   */
  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal;
}

export function isRefusal(result: Rewrite | Refusal): result is Refusal {
  return 'reason' in result;
}

/** `text` at the same length, with every hole filled by the one-unit character that `filler` gives. */
export function maskHoles(text: string, holes: readonly Span[], filler: (hole: number) => string): string {
  let masked = '';
  holes.forEach(({ start, end }, hole) => {
    masked += text.slice(masked.length, start) + filler(hole).repeat(end - start);
  });
  return masked + text.slice(masked.length);
}

/** The indexes of the holes, which are in order, that start inside `span`. */
export function holesWithin(holes: readonly Span[], { start, end }: Span): number[] {
  const found: number[] = [];
  let index = partitionPoint(holes, (hole) => hole.start < start);
  while ((holes[index]?.start ?? Infinity) < end) found.push(index++);
  return found;
}

/** A splice for each match of `pattern`, which has the `g` flag, inside `span`. */
export function replaceWithin(text: string, span: Span, pattern: RegExp, by: (match: string) => string): Splice[] {
  return [...text.slice(span.start, span.end).matchAll(pattern)].map(({ 0: match, index }) => ({
    start: span.start + index,
    end: span.start + index + match.length,
    text: by(match),
  }));
}
