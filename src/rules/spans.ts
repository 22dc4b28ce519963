import type { Span } from '../text/splice.js';
import type { Workflow } from '../workflow/model.js';
import { sourceSpan } from '../workflow/yaml/scalar-offsets.js';
import type { Scalar } from '../workflow/yaml/tree.js';

/** The first line of a scalar that holds one of these texts, trying each in turn, or else its first line. */
export function lineHolding(workflow: Workflow, scalar: Scalar, ...texts: string[]): Span {
  const { value } = scalar;
  const at = texts.map((text) => value.indexOf(text)).find((index) => index >= 0) ?? value.search(/\S/);
  if (at < 0) return scalar;
  const lineStart = value.lastIndexOf('\n', at) + 1;
  const [line = ''] = value.slice(lineStart).split('\n', 1);
  const start = lineStart + line.search(/[^ \t\r]/);
  return sourceSpan(workflow.text, scalar, { start, end: lineStart + line.trimEnd().length });
}
