import type { Lines } from '../text/lines.js';
import { endOf } from './line-changes.js';
import type { LineChange } from './line-changes.js';

const CONTEXT = 3;
const ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** As git quotes a path, but with non-ASCII letters left as they are, which every `patch` reads. */
function quoted(path: string): string {
  const octal = (char: string): string =>
    [...Buffer.from(char)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  const escaped = path.replace(/["\\\p{Cc}]/gu, (char) => ESCAPES[char] ?? octal(char));
  return escaped === path ? path : `"${escaped}"`;
}

function patchLine(sign: string, line: string): string {
  return line.endsWith('\n') ? sign + line : `${sign}${line}\n\\ No newline at end of file\n`;
}

function contextLines(lines: Lines, from: number, to: number): string {
  let text = '';
  for (let number = from; number < to; number++) {
    const line = lines.text.slice(lines.start(number), lines.start(number + 1));
    // In a CI log, a line that starts with :: is a command. Removing and adding it again puts a sign in front.
    text += /^\s*::/.test(line) ? patchLine('-', line) + patchLine('+', line) : patchLine(' ', line);
  }
  return text;
}

/** A patch for one file that `git apply` and `patch -p1` accept. Empty if there are no changes. */
export function filePatch(path: string, lines: Lines, changes: readonly LineChange[]): string {
  const hunks: LineChange[][] = [];
  for (const change of changes) {
    const previous = hunks.at(-1)?.at(-1);
    if (previous && change.line - endOf(previous) <= 2 * CONTEXT) hunks.at(-1)?.push(change);
    else hunks.push([change]);
  }
  if (hunks.length === 0) return '';

  const [a, b] = [quoted(`a/${path}`), quoted(`b/${path}`)];
  const nameEnd = path.includes(' ') && !a.startsWith('"') ? '\t' : '';
  let patch = `diff --git ${a} ${b}\n--- ${a}${nameEnd}\n+++ ${b}${nameEnd}\n`;
  let growth = 0;
  for (const hunk of hunks) {
    const start = Math.max(0, (hunk[0]?.line ?? 0) - CONTEXT);
    let [body, at, hunkGrowth] = ['', start, 0];
    for (const change of hunk) {
      body += contextLines(lines, at, change.line);
      body +=
        change.removed.map((line) => patchLine('-', line)).join('') +
        change.added.map((line) => patchLine('+', line)).join('');
      at = endOf(change);
      hunkGrowth += change.added.length - change.removed.length;
    }
    const end = Math.min(lines.count, at + CONTEXT);
    patch += `@@ -${start + 1},${end - start} +${start + growth + 1},${end - start + hunkGrowth} @@\n${body}${contextLines(lines, at, end)}`;
    growth += hunkGrowth;
  }
  return patch;
}
