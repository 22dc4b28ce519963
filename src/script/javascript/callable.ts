import type { AnyNode } from 'acorn';
import { getOrCreate } from '../../collections.js';
import { reshaped } from '../../value/flow.js';
import { SharedCell } from '../../value/solver.js';
import type { Cell, Solver } from '../../value/solver.js';
import { joined } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { FunctionOutline, Scope } from './outline.js';

/**
 * A function, or a name through which functions are called. Each parameter and result is worked out once, from all the
 * calls together, so that a function costs the same however often it is called.
 */
export class Callable {
  private readonly calls: { args: readonly AnyNode[]; scope: Scope }[] = [];
  private readonly callbacks: (() => Value)[] = [];
  private readonly callers: Callable[] = [];
  private readonly targets: Callable[] = [];
  /** By position. A rest parameter's is negative. */
  private parameters: Map<number, Cell> | undefined;
  private returned: Cell | undefined;
  private leadsToFunction: boolean | undefined;

  constructor(
    private readonly solver: Solver,
    private readonly valueOf: (node: AnyNode, scope: Scope) => Value,
    private readonly definition?: FunctionOutline,
  ) {}

  leadsTo(target: Callable): void {
    this.targets.push(target);
    target.callers.push(this);
  }

  addCall(args: readonly AnyNode[], scope: Scope): void {
    this.calls.push({ args, scope });
  }

  /** Something unknown calls it, with this as any of its arguments. */
  addCallback(given: () => Value): void {
    this.callbacks.push(given);
  }

  /** Whether it is, or leads to, one of the program's own functions. */
  get isDefined(): boolean {
    if (this.leadsToFunction === undefined) {
      // Set first, so that names which lead to each other in a circle end here.
      this.leadsToFunction = false;
      this.leadsToFunction = this.definition !== undefined || this.targets.some((target) => target.isDefined);
    }
    return this.leadsToFunction;
  }

  private passed(args: readonly AnyNode[], scope: Scope, position: number, andRest: boolean): Value {
    const spread = args.slice(0, position + 1).findIndex(({ type }) => type === 'SpreadElement');
    const chosen = spread >= 0 ? args.slice(spread) : args.slice(position, andRest ? undefined : position + 1);
    const value = joined(
      chosen.map((arg) => this.valueOf(arg, scope)),
      ' ',
    );
    return spread >= 0 && !andRest ? reshaped(value) : value;
  }

  argument(position: number, andRest: boolean): Value {
    const cell = getOrCreate((this.parameters ??= new Map<number, Cell>()), andRest ? -1 - position : position, () => {
      const parameter = new SharedCell();
      for (const { args, scope } of this.calls)
        parameter.sources.push(() => this.passed(args, scope, position, andRest));
      for (const callback of this.callbacks) parameter.sources.push(callback);
      for (const caller of this.callers) parameter.sources.push(() => caller.argument(position, andRest));
      return parameter;
    });
    return this.solver.read(cell);
  }

  result(): Value {
    if (!this.returned) {
      const { sources } = (this.returned = new SharedCell());
      for (const { node, scope } of this.definition?.returns ?? []) sources.push(() => this.valueOf(node, scope));
      for (const target of this.targets) sources.push(() => target.result());
    }
    return this.solver.read(this.returned);
  }
}
