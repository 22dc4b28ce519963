import { BOM, splitLines } from '../text/lines.js';
import { diffLines } from './line-changes.js';
import type { LineChange } from './line-changes.js';

const endOf = (change: LineChange): number => change.line + change.removed.length;

function collide(a: LineChange, b: LineChange): boolean {
  const bothInsertHere = a.line === b.line && a.removed.length + b.removed.length === 0;
  return bothInsertHere || (a.line < endOf(b) && b.line < endOf(a));
}

/**
 * Makes the changes that fixed `staged` in `onDisk` too, which may have other line endings and edits of its own.
 * Undefined if those edits touch the same lines.
 */
export function carryOver(staged: string, fixes: readonly LineChange[], onDisk: string): string | undefined {
  const bare = (line: string): string => line.replace(/^\uFEFF|\r?\n$/g, '');
  const lines = splitLines(onDisk);
  const edits = diffLines(splitLines(staged), lines, bare);
  const result: string[] = [];
  let [copied, shift, next] = [0, 0, 0];

  for (const fix of fixes) {
    for (let edit; (edit = edits[next]) && edit.line <= endOf(fix); next++) {
      if (collide(edit, fix)) return undefined;
      if (endOf(edit) > fix.line) break;
      shift += edit.added.length - edit.removed.length;
    }
    const at = fix.line + shift;
    const ending = /\r\n$/.test(lines[at]?.endsWith('\n') ? (lines[at] ?? '') : (lines[at - 1] ?? '')) ? '\r\n' : '\n';
    result.push(lines.slice(copied, at).join(''));
    fix.added.forEach((line, index) => {
      const isLast = at + fix.removed.length >= lines.length && index === fix.added.length - 1;
      result.push(bare(line) + (isLast && !onDisk.endsWith('\n') ? '' : ending));
    });
    // Lines that are added after a last line with no ending need one between.
    if (at >= lines.length && !onDisk.endsWith('\n') && fix.added.length > 0)
      result.splice(-fix.added.length, 0, ending);
    copied = at + fix.removed.length;
  }
  const merged = result.join('') + lines.slice(copied).join('');
  return onDisk.startsWith(BOM) && !merged.startsWith(BOM) ? BOM + merged : merged;
}
