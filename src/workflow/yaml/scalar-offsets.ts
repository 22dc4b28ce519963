import { getOrCreate } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import { isQuotedScalar } from './tree.js';
import type { Scalar } from './tree.js';

/** For each visible character of a scalar's value, where its spelling starts and ends in the file. */
interface Alignment {
  starts: Int32Array;
  ends: Int32Array;
}

const HEX_DIGITS: Record<string, number> = { x: 2, u: 4, U: 8 };
const alignments = new WeakMap<Scalar, Alignment>();

function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 10 || code === 13;
}

/** How long the spelling at `at` is, and how many visible code units it stands for. */
function spellingAt(text: string, at: number, style: Scalar['style']): [length: number, visible: number] {
  if (style === 'single' && text[at] === "'") return [2, 1];
  if (style !== 'double' || text[at] !== '\\') return [1, isBlank(text.charCodeAt(at)) ? 0 : 1];
  const escape = text.charAt(at + 1);
  const digits = HEX_DIGITS[escape];
  if (!digits) return [2, /[tnr \t\r\n]/.test(escape) ? 0 : 1];
  const code = parseInt(text.slice(at + 2, at + 2 + digits), 16);
  return [2 + digits, isBlank(code) ? 0 : code > 0xffff ? 2 : 1];
}

/** Folding and indentation only ever touch white space, so visible characters pair up one to one in every style. */
function align(text: string, scalar: Scalar): Alignment {
  const { value, style, start, end } = scalar;
  const alignment = { starts: new Int32Array(value.length), ends: new Int32Array(value.length) };
  const quoted = isQuotedScalar(scalar);
  let at = quoted ? start + 1 : style === 'plain' ? start : text.indexOf('\n', start) + 1;
  for (let index = 0; at < (quoted ? end - 1 : end);) {
    const [length, visible] = spellingAt(text, at, style);
    for (let unit = 0; unit < visible; unit++, index++) {
      while (isBlank(value.charCodeAt(index))) index++;
      alignment.starts[index] = at;
      alignment.ends[index] = at + length;
    }
    at += length;
  }
  return alignment;
}

/** Maps a span of a scalar's value to the file. It must start and end on a visible character, or be empty beside one. */
export function sourceSpan(text: string, scalar: Scalar, span: Span): Span {
  const { starts, ends } = getOrCreate(alignments, scalar, () => align(text, scalar));
  const empty = span.end === span.start;
  const start = starts[span.start] || (empty && ends[span.start - 1]);
  const end = empty ? start : ends[span.end - 1];
  if (!start || !end) throw new Error('an edit starts or ends in white space');
  return { start, end };
}
