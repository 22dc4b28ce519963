// The comment on a root `permissions:` key, which goes with the writes if it says what they are for.
import type { Workflow } from '../workflow/model.js';
import type { Entry } from '../workflow/yaml/tree.js';
import { keyCommentsOf } from './layout.js';
import type { Field } from './operation.js';

const GIVES_A_REASON = /\b(need|requir|necessary|allow|grant|writ|so that\b|to\b|for\b(?! now))/i;
/** It is as true of `contents: read`, or is addressed to a tool. */
const BELONGS_TO_ROOT =
  /\b(default|least|minim|restrict|limit|read[- ]only|top[- ]level|copyright|licen[cs]e|wf-hook|zizmor|yamllint|checkov|prettier)/i;
const COMMENTED_OUT_YAML = /^#\s*(- )?[a-z_-]+:( \S+)?$/;

export type BlockComment = Pick<Field, 'commentsAbove' | 'comment'>;

export function reasonForWrites(workflow: Workflow, entry: Entry): BlockComment | undefined {
  const { firstLine, above, trailing } = keyCommentsOf(workflow, entry);
  const isFileHeader = above.length > 0 && firstLine === 0;
  const text = [...above, trailing].join('\n');
  if (isFileHeader || above.some((line) => COMMENTED_OUT_YAML.test(line))) return undefined;
  if (!GIVES_A_REASON.test(text) || BELONGS_TO_ROOT.test(text)) return undefined;
  return { commentsAbove: above, comment: trailing };
}
