// Rules say which key or value should change. Only the editor knows what that means in bytes.
import type { Splice } from '../text/splice.js';
import type { Workflow } from '../workflow/model.js';
import type { Entry, Mapping, Scalar } from '../workflow/yaml/tree.js';

export type NewValue = string | readonly Field[];

export interface Field {
  key: string;
  value: NewValue;
  /** For the end of the key's line, from the white space before its `#`. */
  comment?: string | undefined;
  /** Whole comment lines for above the key, without indentation. */
  commentsAbove?: readonly string[] | undefined;
}

/** Changes part of a scalar, in the offsets of its decoded value. */
export interface SpliceOperation {
  kind: 'splice';
  scalar: Scalar;
  splices: readonly Splice[];
  comment?: string;
  /** Write the result as a `|-` block whose lines start at this column. The scalar must end its line. */
  blockColumn?: number | undefined;
}

export interface AddOperation {
  kind: 'add';
  mapping: Mapping;
  field: Field;
  side: 'before' | 'after';
  /** Undefined only for an empty mapping. */
  neighbour: Entry | undefined;
  /** Repeat the blank lines that set the neighbour apart on this side. */
  spaced?: boolean;
}

export interface ReplaceOperation {
  kind: 'replace';
  mapping: Mapping;
  entry: Entry;
  value: NewValue;
  /** The entry's comments are deleted when they move elsewhere, and a new one may be put in front of them. */
  dropComments?: boolean;
  comment?: string | undefined;
}

export interface RemoveOperation {
  kind: 'remove';
  mapping: Mapping;
  entry: Entry;
  dropComments: boolean;
}

/** Deletes the comments on an entry's key, which move elsewhere. */
export interface UncommentOperation {
  kind: 'uncomment';
  mapping: Mapping;
  entry: Entry;
}

export type Operation = SpliceOperation | AddOperation | ReplaceOperation | RemoveOperation | UncommentOperation;

export interface Edit {
  workflow: Workflow;
  operation: Operation;
}

export interface Fix {
  edits: readonly Edit[];
  /** How behaviour may change, if it may. This makes the fix unsafe. */
  caveat?: string | undefined;
  /** Files whose own fixes should be made first, since this one depends on their outcome. */
  after?: readonly string[];
}

export function addLast(mapping: Mapping, field: Field): AddOperation {
  return { kind: 'add', mapping, field, side: 'after', neighbour: mapping.entries.at(-1) };
}
