import { isCollection, isScalar, visit } from 'yaml';
import type { Document } from 'yaml';
import { BOM } from '../../text/lines.js';

const QUOTED = /"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'/y;
const FLOW_TOKEN = /(?<=[\s,:[{])(?:"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*')|(?<=\s)#.*|[[\]{}]/g;

/** Where the quoted scalar or flow collection that opens at `start` closes, however its lines are indented. */
function closingOffset(text: string, start: number): number | undefined {
  QUOTED.lastIndex = FLOW_TOKEN.lastIndex = start;
  if (/["']/.test(text.charAt(start))) return QUOTED.test(text) ? QUOTED.lastIndex : undefined;
  let depth = 0;
  for (let token = FLOW_TOKEN.exec(text); token; token = FLOW_TOKEN.exec(text)) {
    if ('[{'.includes(token[0])) depth++;
    else if (']}'.includes(token[0]) && --depth === 0) return FLOW_TOKEN.lastIndex;
  }
  return undefined;
}

/** A file's text as the `yaml` package is given it, with a way back to the file's own offsets. */
export class PaddedText {
  text: string;
  private readonly skipped: number;
  /** The latest first, each at its offset in the text as it then stood. */
  private readonly paddings: { at: number; width: number }[] = [];

  constructor(original: string) {
    this.skipped = original.startsWith(BOM) ? 1 : 0;
    this.text = original.slice(this.skipped);
  }

  original(offset: number): number {
    const unpadded = this.paddings.reduce((to, { at, width }) => (to > at ? Math.max(at, to - width) : to), offset);
    return unpadded + this.skipped;
  }

  /** Indents the lines of the quoted or flow value that the parser gave up on at `errorOffset`. False if there is none. */
  padUnclosed(document: Document, errorOffset: number): boolean {
    let start = -1;
    visit(document, {
      Node: (_key, node, ancestors) => {
        const delimited = isScalar(node)
          ? node.type === 'QUOTE_SINGLE' || node.type === 'QUOTE_DOUBLE'
          : isCollection(node) && node.flow;
        const outermost = !ancestors.some((ancestor) => isCollection(ancestor) && ancestor.flow);
        if (delimited && outermost && node.range && node.range[0] <= errorOffset) start = node.range[0];
      },
    });
    const end = start < 0 ? undefined : closingOffset(this.text, start);
    if (end === undefined || end <= errorOffset) return false;

    const width = start - this.text.lastIndexOf('\n', start);
    const [first = '', ...continuations] = this.text.slice(start, end).split('\n');
    let padded = this.text.slice(0, start) + first;
    for (const line of continuations) {
      this.paddings.unshift({ at: padded.length + 1, width });
      padded += `\n${' '.repeat(width)}${line}`;
    }
    this.text = padded + this.text.slice(end);
    return continuations.length > 0;
  }
}
