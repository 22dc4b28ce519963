// Reads the YAML that nearly all workflows keep to, many times faster than a complete parser can. At anything else,
// errors included, it gives up and the `yaml` package decides. Tests hold the two to identical trees.
import { LIMITS } from '../../limits.js';
import { matchAt } from '../../text/match.js';
import { blockScalarAt } from './block-scalar.js';
import type { Entry, Mapping, Scalar, Sequence, YamlNode } from './tree.js';

class Unfamiliar extends Error {}
const UNFAMILIAR = new Unfamiliar();

/** Blank lines and comment lines, then the indentation of the next line. */
const TO_NEXT_CONTENT = /(?: *(?:#[^\n]*)?\r?\n)*( *)(#[^\n]*)?/y;
const REST_OF_LINE = /(?: +#[^\r\n]*| *)(?:\r?\n|$)/y;
const KEY = /(?:(\w[\w./-]{0,200})|"([^"\\\r\n]{0,200})"|'([^'\r\n]{0,200})'):(?=[ \r\n]|$)/y;
const DASH = /-(?=[ \r\n]|$)/y;
const SPACES = / */y;
const QUOTED = /'((?:[^'\r\n]|'')*)'|"((?:[^"\\\r\n]|\\["\\nt/])*)"/y;
/** A line of a plain scalar runs until ": " or " #". */
const PLAIN_LINE = /(?:[^\s:]|:(?=\S))(?:[^\s:]|:(?=\S)| +(?=[^\s#:]|:\S))*/y;
const PLAIN_START = /[^\s,[\]{}#&*!|>'"%@`?:-]|-\S/y;
const PLAIN_IN_FLOW = /[\w./][\w./*+@-]*(?: +[\w./*+@-]+)*/y;
const MAX_LINE_LENGTH = 20_000;

class QuickParser {
  private at = 0;
  /** Of the line that `at` is on, once `nextContent` has found it; -1 at the end of the text. */
  private indent = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  document(): YamlNode {
    this.take(/\uFEFF/y);
    this.nextContent();
    if (this.indent === 0 && this.take(/---(?=[ \r\n])/y)) this.endLine();
    const root = this.indent === 0 ? this.mapping(0) : undefined;
    if (!root || this.at < this.text.length) throw UNFAMILIAR;
    return root;
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    const match = matchAt(pattern, this.text, this.at);
    if (match) this.at += match[0].length;
    return match;
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  private nextContent(): void {
    const indentation = this.take(TO_NEXT_CONTENT)?.[1] ?? '';
    this.indent = this.at < this.text.length ? indentation.length : -1;
  }

  private endLine(): void {
    if (!this.take(REST_OF_LINE)) throw UNFAMILIAR;
    this.nextContent();
  }

  private key(): Scalar {
    const start = this.at;
    const [, plain, double, single] = this.take(KEY) ?? [];
    const value = plain ?? double ?? single;
    if (value === undefined) throw UNFAMILIAR;
    return {
      kind: 'scalar',
      style: plain ? 'plain' : single === undefined ? 'double' : 'single',
      value,
      start,
      end: this.at - 1,
    };
  }

  private mapping(column: number): Mapping {
    const start = this.at;
    const entries: Entry[] = [];
    do entries.push({ key: this.key(), value: this.value(column, true) });
    while (this.indent === column);
    if (this.indent > column) throw UNFAMILIAR;
    return { kind: 'mapping', flow: false, entries, start, end: entries.at(-1)?.value.end ?? start };
  }

  private sequence(column: number): Sequence {
    const start = this.at;
    const items: YamlNode[] = [];
    do {
      const dash = this.at++;
      const after = this.at + (matchAt(SPACES, this.text, this.at)?.[0].length ?? 0);
      if (matchAt(KEY, this.text, after)) {
        this.at = after;
        items.push(this.mapping(column + after - dash));
      } else items.push(this.value(column, false));
    } while (this.indent === column && this.sees(DASH));
    if (this.indent > column) throw UNFAMILIAR;
    return { kind: 'sequence', flow: false, items, start, end: items.at(-1)?.end ?? start };
  }

  /** What follows a `:` or `-` of the collection at `column`. */
  private value(column: number, afterKey: boolean): YamlNode {
    if (!this.sees(REST_OF_LINE)) {
      this.take(SPACES);
      return this.inline(column);
    }
    const start = this.at;
    this.endLine();
    if (++this.depth > LIMITS.nestingDepth / 4) throw UNFAMILIAR;
    let node: YamlNode = { kind: 'scalar', style: 'plain', value: '', start, end: start };
    if (this.indent >= column + (afterKey ? 0 : 1) && this.sees(DASH)) node = this.sequence(this.indent);
    else if (this.indent > column) {
      // The `yaml` package reads a lone value below a comment in ways of its own.
      if (!this.sees(KEY) && this.text.slice(start, this.at).includes('#')) throw UNFAMILIAR;
      node = this.sees(KEY) ? this.mapping(this.indent) : this.inline(column);
    }
    this.depth--;
    return node;
  }

  private inline(column: number): YamlNode {
    const char = this.text.charAt(this.at);
    if (char === '|' || char === '>') {
      const block = blockScalarAt(this.text, this.at, column);
      if (!block) throw UNFAMILIAR;
      this.at = block.next;
      this.nextContent();
      return block.scalar;
    }
    if (this.sees(PLAIN_START)) return this.plain(column);
    const node = this.flow(0);
    this.endLine();
    return node;
  }

  private plain(column: number): Scalar {
    const start = this.at;
    for (let value = ''; ; value += ' ') {
      const lineEnd = this.text.indexOf('\n', this.at);
      const line =
        (lineEnd < 0 ? this.text.length : lineEnd) - this.at < MAX_LINE_LENGTH ? this.take(PLAIN_LINE) : undefined;
      if (!line) throw UNFAMILIAR;
      value += line[0];
      const end = this.at;
      this.endLine();
      if (this.indent <= column) return { kind: 'scalar', style: 'plain', value, start, end };
      if (!/^ *\r?\n *$/.test(this.text.slice(end, this.at))) throw UNFAMILIAR;
    }
  }

  /** A quoted scalar, or a flow collection on one line. */
  private flow(depth: number): YamlNode {
    const start = this.at;
    const closing = { '[': ']', '{': '}' }[this.text.charAt(start)];
    if (!closing) {
      const [plain, single, double] = this.take(QUOTED) ?? this.take(PLAIN_IN_FLOW) ?? [];
      if (plain === undefined) throw UNFAMILIAR;
      const value =
        single?.replaceAll("''", "'") ??
        double?.replace(/\\./g, (escape) => JSON.parse(`"${escape}"`) as string) ??
        plain;
      return {
        kind: 'scalar',
        style: single !== undefined ? 'single' : double !== undefined ? 'double' : 'plain',
        value,
        start,
        end: this.at,
      };
    }
    if (depth > 4) throw UNFAMILIAR;
    const entries: Entry[] = [];
    const items: YamlNode[] = [];
    for (this.take(/. */y); this.text[this.at] !== closing;) {
      if (closing === ']') items.push(this.flow(depth + 1));
      else entries.push({ key: this.key(), value: this.take(SPACES) && this.flow(depth + 1) } as Entry);
      if (!this.take(/ *(, *|(?=[\]}]))/y)?.[1] && this.text[this.at] !== closing) throw UNFAMILIAR;
    }
    const end = ++this.at;
    return closing === ']'
      ? { kind: 'sequence', flow: true, items, start, end }
      : { kind: 'mapping', flow: true, entries, start, end };
  }
}

/** Undefined where the text needs the full parser. */
export function parseQuickly(text: string): YamlNode | undefined {
  if (/\r(?!\n)/.test(text)) return undefined;
  try {
    return new QuickParser(text).document();
  } catch (error) {
    if (error === UNFAMILIAR || error instanceof RangeError) return undefined;
    throw error;
  }
}
