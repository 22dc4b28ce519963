// As much of a Python program's structure as its values depend on.
import type { Span } from '../../text/splice.js';
import type { Value } from '../../value/value.js';

/** An indented block. It spans from its first statement's number to past its last. */
export interface Block extends Span {
  parent: Block | undefined;
  isLoop: boolean;
}

/** The module, a class or a function. */
export interface Scope {
  kind: 'module' | 'class' | 'function';
  name: string;
  parent: Scope | undefined;
  variables: Map<string, Write[]>;
  /** Declared `global` or `nonlocal`. */
  outerNames: Set<string>;
  parameters: Parameter[];
  results: Expression[];
  decorators: string[];
}

export interface Parameter {
  name: string;
  kind: 'self' | 'positional' | 'keyword' | 'rest' | 'keywords';
  fallback: Expression | undefined;
}

export interface Place {
  scope: Scope;
  block: Block;
  statement: number;
}

export interface Write {
  value: Expression;
  place: Place;
  /** It may take effect at any time, as one in another function or in a comprehension does. */
  isUnordered: boolean;
}

export interface Call {
  kind: 'call';
  callee: Expression;
  positional: Expression[];
  keywords: Map<string, Expression>;
  /** What follows `**`. */
  tables: Expression[];
  place: Place;
}

export type Expression =
  | Call
  | { kind: 'constant'; value: Value }
  | { kind: 'name'; name: string; place: Place }
  | { kind: 'parameter'; parameter: Parameter; scope: Scope }
  | { kind: 'definition'; scope: Scope }
  | { kind: 'attribute'; object: Expression; name: string }
  /** Without a key, it is any item. */
  | { kind: 'item'; object: Expression; key?: Expression }
  | { kind: 'entry'; key?: Expression; value: Expression }
  | { kind: 'spread'; value: Expression }
  | { kind: 'operation'; operator: string; left: Expression; right: Expression }
  | { kind: 'text' | 'list' | 'either' | 'unknown'; parts: Expression[] };

export interface Outline {
  text: string;
  holes: readonly Span[];
  calls: Call[];
  /** By name. A class is listed under its own, and so is its `__init__`. */
  functions: Map<string, Scope[]>;
  /** What is stored in an attribute of this name, on any object. */
  fields: Map<string, Expression[]>;
  /** The names and attributes that are read other than to be called, by their last name. */
  mentioned: Map<string, Expression[]>;
  /** The modules of `from module import *`. */
  wildcards: string[];
  /** A statement is a `${{ }}`, which may be any code. */
  hasPastedCode: boolean;
}

export const SOMETHING: Expression = { kind: 'unknown', parts: [] };

export const constant = (value: Value): Expression => ({ kind: 'constant', value });

/** `run` for both `run` and `subprocess.run`. */
export const lastNameIn = (expression: Expression): string =>
  expression.kind === 'name' || expression.kind === 'attribute' ? expression.name : '';
