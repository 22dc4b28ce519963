// Who calls a Python program's own functions. They are matched by name.
import { getOrCreate, groupBy } from '../../collections.js';
import type { Role } from '../activity.js';
import { declaringScope } from './bindings.js';
import { libraryPathOf, rootOf } from './references.js';
import { isForeignModule } from './modules.js';
import { lastNameIn } from './tree.js';
import type { Call, Expression, Outline, Scope } from './tree.js';

/** One way that a function is called, which keeps the arguments of different calls apart. */
export interface Frame {
  scope: Scope;
  /** Undefined for a call that is not seen. */
  call: Call | undefined;
  caller: Frame | undefined;
  depth: number;
}

const MAX_DEPTH = 3;
/** With more ways than this to reach a function, those further out are taken together. */
const MAX_FRAMES = 100;
const KEEPS_ARGUMENTS = /^(staticmethod|classmethod|cache|contextmanager)$/;

/** The path of what an expression names, if it starts from an import. */
export function importedPathOf(expression: Expression): string | undefined {
  if (expression.kind === 'attribute') {
    const object = importedPathOf(expression.object);
    return object === undefined ? undefined : `${object}.${expression.name}`;
  }
  if (expression.kind !== 'name') return undefined;
  const first = declaringScope(expression.name, expression.place.scope)?.variables.get(expression.name)?.[0]?.value;
  return first?.kind === 'constant' ? libraryPathOf(first.value) : undefined;
}

export class Callers {
  private readonly byName: Map<string, Call[]>;
  private readonly byScope = new Map<Scope, Call[]>();
  private readonly frames = new Map<Frame | undefined, Map<Call, Map<Scope, Frame>>>();
  private readonly framesByDepth: Map<Scope, (Frame | undefined)[]>[] = [];

  constructor(
    private readonly outline: Outline,
    private readonly role: Role,
  ) {
    this.byName = groupBy(outline.calls, ({ callee }) => lastNameIn(callee));
  }

  private mayCall({ callee }: Call, scope: Scope): boolean {
    const isMethod = scope.parent?.kind === 'class';
    if (callee.kind === 'name') return !isMethod || callee.name !== scope.name;
    const path = importedPathOf(callee);
    return isMethod && (path === undefined || isForeignModule(rootOf(path)));
  }

  calledBy(call: Call): Scope[] {
    return this.outline.functions.get(lastNameIn(call.callee))?.filter((scope) => this.mayCall(call, scope)) ?? [];
  }

  private namesOf({ name, parent }: Scope): string[] {
    return name === '__init__' && parent ? [name, parent.name, 'cls'] : [name];
  }

  of(scope: Scope): Call[] {
    return getOrCreate(this.byScope, scope, () =>
      this.namesOf(scope).flatMap((name) => this.byName.get(name)?.filter((call) => this.mayCall(call, scope)) ?? []),
    );
  }

  /** Whether it may also be called in ways that are not seen. */
  isOpen(scope: Scope): boolean {
    return (
      (this.role === 'module' && scope.parent?.kind !== 'function') ||
      this.of(scope).length === 0 ||
      this.namesOf(scope).some((name) => this.outline.mentioned.has(name)) ||
      !scope.decorators.every((name) => KEEPS_ARGUMENTS.test(name))
    );
  }

  /** Undefined where the calls go too deep to be kept apart. */
  frameFor(scope: Scope, call: Call, caller: Frame | undefined): Frame | undefined {
    const depth = (caller?.depth ?? 0) + 1;
    if (depth > MAX_DEPTH + 1) return undefined;
    const byCall = getOrCreate(this.frames, caller, () => new Map<Call, Map<Scope, Frame>>());
    const byScope = getOrCreate(byCall, call, () => new Map<Scope, Frame>());
    return getOrCreate(byScope, scope, () => ({ scope, call, caller, depth }));
  }

  /** All the ways that code in a scope can be reached. */
  framesOf(scope: Scope, depth = MAX_DEPTH): (Frame | undefined)[] {
    if (depth === 0 || scope.parameters.every(({ kind }) => kind === 'self')) return [undefined];
    return getOrCreate((this.framesByDepth[depth] ??= new Map<Scope, (Frame | undefined)[]>()), scope, () => {
      const calls = this.of(scope);
      const outer = calls.map((call) => this.framesOf(call.place.scope, depth - 1));
      const isFew = outer.reduce((sum, { length }) => sum + length, 0) <= MAX_FRAMES;
      const seen = calls.flatMap((call, at) =>
        ((isFew && outer[at]) || [undefined]).map((caller) => this.frameFor(scope, call, caller)),
      );
      return this.isOpen(scope) ? [...seen, { scope, call: undefined, caller: undefined, depth: 1 }] : seen;
    });
  }
}
