import { diffArrays } from 'diff';
import { splitLines } from '../text/lines.js';
import type { Lines } from '../text/lines.js';
import { applySplices, orderSplices } from '../text/splice.js';
import type { Splice } from '../text/splice.js';

/** From `line` on, counting from 0, these lines make way for those. Each keeps its line ending. */
export interface LineChange {
  line: number;
  removed: string[];
  added: string[];
}

/** All that fixing did to one file. */
export interface FileChange {
  path: string;
  before: Lines;
  after: string;
  lineChanges: LineChange[];
}

/** The line after the last one that a change removes. */
export function endOf(change: LineChange): number {
  return change.line + change.removed.length;
}

/** The fewest changes between two lists of lines, where lines with the same `keyOf` count as equal. */
export function diffLines(before: string[], after: string[], keyOf = (line: string): string => line): LineChange[] {
  const changes: LineChange[] = [];
  let [line, newLine] = [0, 0];
  let open: LineChange | undefined;
  for (const { added, removed, count } of diffArrays(before.map(keyOf), after.map(keyOf))) {
    if (!added && !removed) open = undefined;
    else if (!open) changes.push((open = { line, removed: [], added: [] }));
    if (open && removed) open.removed = open.removed.concat(before.slice(line, line + count));
    if (open && added) open.added = open.added.concat(after.slice(newLine, newLine + count));
    if (!added) line += count;
    if (!removed) newLine += count;
  }
  return changes;
}

/** Compares only the lines that splices touch, so the cost does not grow with the file. */
export function lineChangesOf(lines: Lines, splices: readonly Splice[]): LineChange[] {
  const clusters: { first: number; last: number; splices: Splice[] }[] = [];
  for (const splice of orderSplices(splices)) {
    const [first, last] = [lines.lineAt(splice.start), lines.lineAt(splice.end)];
    const open = clusters.at(-1);
    if (open && first <= open.last) {
      open.last = last;
      open.splices.push(splice);
    } else clusters.push({ first, last, splices: [splice] });
  }
  return clusters.flatMap(({ first, last, splices: within }) => {
    const offset = lines.start(first);
    const before = lines.text.slice(offset, lines.start(last + 1));
    const after = applySplices(
      before,
      within.map((each) => ({ ...each, start: each.start - offset, end: each.end - offset })),
    );
    return diffLines(splitLines(before), splitLines(after)).map((change) => ({ ...change, line: change.line + first }));
  });
}
