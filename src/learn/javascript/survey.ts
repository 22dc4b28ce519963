import type { AnyNode } from 'acorn';
import { lazy } from '../../lazy.js';
import { argumentsOf, calleeOf, lastNameIn } from '../../script/javascript/outline.js';
import type { CallNode, Located } from '../../script/javascript/outline.js';
import type { Value } from '../../value/value.js';
import { Bindings } from './bindings.js';
import type { Module } from './module.js';
import { readings } from './reading.js';
import type { Reading } from './reading.js';

/** Something that the code is seen to do. */
export type Deed =
  /** An Octokit method. `onClient` is false where only its name suggests that it is one. */
  | { kind: 'api-method'; name: string; onClient: boolean }
  | { kind: 'api-request'; verb: Value; url: Value; body: Value }
  | { kind: 'download' }
  | { kind: 'push' }
  | { kind: 'command'; argv: Value[] }
  /** `isShell` is false for a line that is only split into words. */
  | { kind: 'command-line'; code: Value; isShell: boolean }
  /** Something that may use the token in a way that cannot be told. */
  | { kind: 'doubt'; why: string };

export type Sighting = Deed & { evidence: string };

export interface CallSite extends Located<CallNode> {
  module: Module;
  callee: AnyNode;
  /** The last name in the callee, and the one before that. */
  name: string;
  receiver: string;
  args: Located[];
}

function callSitesOf(module: Module): CallSite[] {
  return module.outline.calls.map(({ node, scope }) => {
    const callee = calleeOf(node);
    const receiver = callee.type === 'MemberExpression' ? lastNameIn(callee.object) : '';
    const args = argumentsOf(node).map((each) => ({ node: each, scope }));
    return { node, scope, module, callee, name: lastNameIn(callee), receiver, args };
  });
}

/** Files that make up one program, and the means to question it. */
export class Survey {
  readonly calls: CallSite[];
  /** The expressions that questions have led to. A telling string that is not among them is used in some unseen way. */
  readonly reached = new Set<AnyNode>();
  readonly bindings = lazy(() => new Bindings(this.modules));

  constructor(readonly modules: readonly Module[]) {
    this.calls = modules.flatMap(callSitesOf);
  }

  ask<Result>(read: (reading: Reading) => Result): Result[] {
    return readings(this.bindings(), this.reached, read);
  }

  mentions(pattern: RegExp): boolean {
    return this.modules.some(({ text }) => pattern.test(text));
  }
}
