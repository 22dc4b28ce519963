// What each name of a program may be given, and who calls each function. Between files, names alone connect things.
import type { AnyNode } from 'acorn';
import { getOrCreate, groupBy } from '../../collections.js';
import { calleeOf, isFunction, keyOf, lastNameIn } from '../../script/javascript/outline.js';
import type { CallNode, FunctionOutline, Located, Scope } from '../../script/javascript/outline.js';
import type { Module } from './module.js';

/** `members` are read from it, as by `const { a } = b`. */
export type Binding = { members: readonly string[] } & (
  | { kind: 'expression'; given: Located }
  | { kind: 'parameter'; of: FunctionOutline; position: number; isRest: boolean }
  | { kind: 'import'; name: string }
);

/** More things than this share a name only by chance. */
const MOST_NAMESAKES = 4;
const MOST_CALLERS = 40;
/** How far from a method its class is taken to reach. */
const CLASS_LENGTH = 20_000;

const list = <V>(map: Map<string, V[]>, key: string): V[] => getOrCreate(map, key, (): V[] => []);

function isIn(scope: Scope | undefined, node: AnyNode): boolean {
  return scope !== undefined && (scope.owner?.node === node || isIn(scope.parent, node));
}

export class Bindings {
  private readonly byScope = new Map<Scope, Map<string, Binding[]>>();
  /** Methods, what is assigned to members of any object, and what is declared at the top of a file. */
  private readonly shared = new Map<string, Binding[]>();
  private readonly names = new Map<AnyNode, Set<string>>();
  private readonly functions = new Map<AnyNode, FunctionOutline>();
  private readonly callers = new Map<FunctionOutline, Located<CallNode>[]>();
  private readonly callsByName: Map<string, Located<CallNode>[]>;

  constructor(modules: readonly Module[]) {
    for (const module of modules) this.add(module);
    const calls = modules.flatMap(({ outline }) => outline.calls);
    this.callsByName = groupBy(calls, ({ node }) => lastNameIn(calleeOf(node)));
  }

  private add({ outline, isBundle }: Module): void {
    for (const { specifiers, source } of outline.imports) {
      for (const part of specifiers) {
        const name = part.type === 'ImportSpecifier' ? keyOf(part.imported, false) : part.local.name;
        this.bind(part.local, source.scope, { kind: 'import', name, members: [] });
      }
    }
    for (const [node, of] of outline.functions) {
      this.functions.set(node, of);
      of.node.params.forEach((parameter, position) => {
        const isRest = parameter.type === 'RestElement';
        this.bind(isRest ? parameter.argument : parameter, of.scope, {
          kind: 'parameter',
          of,
          position,
          isRest,
          members: [],
        });
      });
    }
    for (const { target, source: node, scope, takesElement } of outline.assignments) {
      // Compilers first set every export to `void 0`.
      if (node.type === 'UnaryExpression' || (node.type === 'AssignmentExpression' && target.type !== 'Identifier'))
        continue;
      const binding: Binding = { kind: 'expression', given: { node, scope }, members: takesElement ? ['*'] : [] };
      const name = lastNameIn(target);
      this.bind(target, scope, binding);
      if (target.type === 'MemberExpression' || (scope === outline.top && !isBundle))
        list(this.shared, name).push(binding);
      if (isFunction(node)) this.name(node, name);
    }
    for (const { name, node, scope } of outline.methods.filter((method) => isFunction(method.node))) {
      this.name(node, name);
      list(this.shared, name).push({ kind: 'expression', given: { node, scope }, members: [] });
    }
  }

  private name(node: AnyNode, name: string): void {
    getOrCreate(this.names, node, () => new Set<string>()).add(name);
  }

  private bind(target: AnyNode, scope: Scope, binding: Binding): void {
    if (target.type === 'Identifier') this.of(target.name, scope).push(binding);
    else if (target.type === 'AssignmentPattern') this.bind(target.left, scope, binding);
    else if (target.type === 'ObjectPattern') {
      for (const part of target.properties) {
        if (part.type !== 'Property') this.bind(part.argument, scope, binding);
        else
          this.bind(part.value, scope, { ...binding, members: [...binding.members, keyOf(part.key, part.computed)] });
      }
    }
  }

  of(name: string, scope: Scope): Binding[] {
    let home = scope;
    while (home.parent && !home.names?.has(name)) home = home.parent;
    const variables = getOrCreate(this.byScope, home, () => new Map<string, Binding[]>());
    return list(variables, name);
  }

  /** What a member of `this` or of another file may be. */
  ofShared(name: string): readonly Binding[] {
    const all = list(this.shared, name);
    return all.length <= MOST_NAMESAKES ? all : [];
  }

  functionAt(node: AnyNode): FunctionOutline | undefined {
    return this.functions.get(node);
  }

  private callsUnder(name: string, callee: AnyNode): Located<CallNode>[] {
    const leadsHere = (binding: Binding): boolean =>
      binding.kind === 'expression'
        ? binding.given.node === callee || binding.members.length > 0
        : binding.kind === 'import';
    const namesakes = this.callsByName.get(name) ?? [];
    const isTelling = name.length > 2 && namesakes.length <= MOST_CALLERS;
    return namesakes.filter(({ node, scope }) => {
      const called = calleeOf(node);
      // `exec.exec()` inside a function that is also named `exec` is not a call of itself, and a retry adds nothing.
      if (isIn(scope, callee)) return false;
      if (called.type !== 'MemberExpression') return this.of(name, scope).some(leadsHere);
      return (
        isTelling || (called.object.type === 'ThisExpression' && Math.abs(node.start - callee.start) < CLASS_LENGTH)
      );
    });
  }

  callersOf(callee: FunctionOutline): Located<CallNode>[] {
    const names = [...(this.names.get(callee.node) ?? [])];
    return getOrCreate(this.callers, callee, () => names.flatMap((name) => this.callsUnder(name, callee.node)));
  }
}
