import { partitionPoint } from '../collections.js';

export const BOM = '\uFEFF';

/** The lines of `text`, each with its own line ending. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Offsets to lines and back. Lines and columns count from 0 here; reports add 1. */
export class Lines {
  private readonly starts = [0];

  constructor(readonly text: string) {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.starts.push(at + 1);
  }

  /** A final newline ends the last line and does not begin another. */
  get count(): number {
    return this.starts.length - (this.starts.at(-1) === this.text.length ? 1 : 0);
  }

  lineAt(offset: number): number {
    return partitionPoint(this.starts, (start) => start <= offset) - 1;
  }

  columnAt(offset: number): number {
    return Math.max(0, offset - this.contentStart(this.lineAt(offset)));
  }

  start(line: number): number {
    return this.starts[line] ?? this.text.length;
  }

  /** As `start`, but past a byte-order mark. */
  contentStart(line: number): number {
    return line === 0 && this.text.startsWith(BOM) ? 1 : this.start(line);
  }

  contentEnd(line: number): number {
    const next = this.starts[line + 1];
    if (next === undefined) return this.text.length;
    return this.text[next - 2] === '\r' ? next - 2 : next - 1;
  }

  content(line: number): string {
    return this.text.slice(this.contentStart(line), this.contentEnd(line));
  }

  /** The ending of this line or, where it has none, of the one before. */
  ending(line: number): string {
    const next = this.starts[line + 1] ?? this.start(line);
    return this.text[next - 2] === '\r' ? '\r\n' : '\n';
  }
}
