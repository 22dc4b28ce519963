import { matchAt } from '../../text/match.js';
import type { Scalar } from './tree.js';

const HEADER = /([|>])(-?)(?: +#[^\r\n]*| *)\r?\n( *)(?=\S)/y;
const LINE = /( *)([^\r\n]*)(?:\r?\n|$)/y;

/** Between two lines that are not indented further, one line break becomes a space and each further one stays. */
function fold(lines: readonly string[]): string {
  let value = lines[0] ?? '';
  let [previous, breaks] = [value, 0];
  for (const line of lines.slice(1)) {
    breaks++;
    if (line === '') continue;
    const folds = !/^[ \t]/.test(previous) && !/^[ \t]/.test(line);
    value += (folds ? '\n'.repeat(breaks - 1) || ' ' : '\n'.repeat(breaks)) + line;
    [previous, breaks] = [line, 0];
  }
  return value;
}

/** The quick parser's reading of a `|` or `>` scalar inside a collection at `column`, and where the next line starts. */
export function blockScalarAt(
  text: string,
  start: number,
  column: number,
): { scalar: Scalar; next: number } | undefined {
  const [header, indicator, strip, indentation = ''] = matchAt(HEADER, text, start) ?? [];
  const indent = indentation.length;
  if (!header || indent <= column) return undefined;

  const lines: string[] = [];
  let next = start + header.length - indent;
  let [kept, end] = [0, start];
  while (next < text.length) {
    const [whole = '', spaces = '', rest = ''] = matchAt(LINE, text, next) ?? [];
    if (rest !== '' && spaces.length < indent) break;
    const line = spaces.slice(indent) + rest;
    lines.push(line);
    const visible = rest.trimEnd();
    if (visible !== '') [kept, end] = [lines.length, next + spaces.length + visible.length];
    // What a line of white space alone means depends on what follows it.
    if (visible === '' ? rest !== '' : /[^\S \t]/.test(rest.slice(visible.length))) return undefined;
    next += whole.length;
  }
  if (lines.slice(kept).some(Boolean)) return undefined;
  const content = lines.slice(0, kept);
  const value = (indicator === '|' ? content.join('\n') : fold(content)) + (strip ? '' : '\n');
  return { scalar: { kind: 'scalar', style: indicator === '|' ? 'literal' : 'folded', value, start, end }, next };
}
