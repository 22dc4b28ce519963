// What the summaries of a script's functions leave out, so that none grows with the functions below it.
// It is filled in at the end, from all the calls and assignments together, whatever their order.
import type { SyntaxNode } from 'unbash';
import { getOrCreate } from '../../collections.js';
import type { Budget } from '../../value/budget.js';
import { substitute } from '../../value/flow.js';
import { keyOfOrigin } from '../../value/origin.js';
import type { Origin } from '../../value/origin.js';
import { Cell, Solver } from '../../value/solver.js';
import { variableValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { bounded } from '../../value/widen.js';
import { argumentFor } from '../positional.js';
import type { Recorded } from './invocations.js';

/** Values in a summary are kept far smaller than others, since each call copies them. */
export const MAX_SIZE_IN_SUMMARY = 16;

/** The function whose arguments a value speaks of. Undefined for the script itself. */
export type Owner = SyntaxNode | undefined;

export interface CallSite {
  owner: Owner;
  callee: SyntaxNode;
  args: readonly Value[];
  stdin: Value;
}

export class Leftovers {
  readonly invocations: (Recorded & { owner: Owner })[] = [];
  /** The calls of functions whose summaries were still being made. */
  readonly circularCalls: CallSite[] = [];
  /** The variables that a summary has left out of those that it changes. */
  readonly variables = new Set<string>();
  private readonly calls = new Map<SyntaxNode, CallSite[]>();
  private readonly assignments = new Map<string, { owner: Owner; value: Value }[]>();

  noteCall(site: CallSite): void {
    getOrCreate(this.calls, site.callee, (): CallSite[] => []).push(site);
  }

  noteAssignment(owner: Owner, name: string, value: Value): void {
    getOrCreate(this.assignments, name, (): { owner: Owner; value: Value }[] => []).push({ owner, value });
  }

  /** Gives all that a function's value can be in the script, whose variables end up as `final`. */
  resolver(final: ReadonlyMap<string, Value>, budget: Budget): (owner: Owner, value: Value) => Value {
    const solver = new Solver(budget, { maxSize: MAX_SIZE_IN_SUMMARY });
    const cells = new Map<Owner, Map<string, Cell>>();
    const read = (owner: Owner, origin: Origin, sources: () => Cell['sources']): Value => {
      const own = getOrCreate(cells, owner, () => new Map<string, Cell>());
      return solver.read(getOrCreate(own, keyOfOrigin(origin), () => new Cell(sources())));
    };
    const originValue = (callee: SyntaxNode, origin: Origin): Value | undefined => {
      if (origin.kind === 'variable') {
        const { name } = origin;
        return read(undefined, origin, () => [
          () => final.get(name) ?? variableValue(name),
          ...(this.assignments.get(name) ?? []).map(
            ({ owner, value }) =>
              () =>
                resolve(owner, value),
          ),
        ]);
      }
      if (origin.kind !== 'argument' && origin.kind !== 'standard-input') return undefined;
      return read(callee, origin, () =>
        (this.calls.get(callee) ?? []).map(
          ({ owner, args, stdin }) =>
            () =>
              resolve(owner, argumentFor(origin, args) ?? stdin),
        ),
      );
    };
    const resolve = (owner: Owner, value: Value): Value =>
      owner ? bounded(substitute(value, (origin) => originValue(owner, origin))) : value;
    return resolve;
  }
}
