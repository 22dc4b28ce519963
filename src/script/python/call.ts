// One call in a Python program, with the values that it is given.
import { UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { alternativesIn, anyOf } from '../../value/widen.js';
import { asObject, EMPTY, entryOf, itemOf } from '../structures.js';
import { isForeignModule } from './modules.js';
import { listOf } from './operations.js';
import { libraryPathOf, rootOf } from './references.js';
import { lastNameIn } from './tree.js';
import type { Call, Expression, Parameter, Scope } from './tree.js';

export class TracedCall {
  readonly method: string;
  private calleeValues: Value[] | undefined;
  private receiverValue: Value | undefined;

  constructor(
    readonly syntax: Call,
    readonly valueOf: (expression: Expression) => Value,
  ) {
    this.method = lastNameIn(syntax.callee);
  }

  get callees(): Value[] {
    return (this.calleeValues ??= alternativesIn(this.valueOf(this.syntax.callee)));
  }

  /** The functions of modules that it may call. */
  get libraryPaths(): string[] {
    return this.callees.flatMap((each) => libraryPathOf(each) ?? []);
  }

  /** Whether it may call code of another file, or of a package of which nothing is known. */
  get isForeign(): boolean {
    return (
      this.callees.some((each) => asObject(each, 'foreign')) || this.libraryPaths.map(rootOf).some(isForeignModule)
    );
  }

  get receiver(): Value {
    const { callee } = this.syntax;
    return (this.receiverValue ??= callee.kind === 'attribute' ? this.valueOf(callee.object) : '');
  }

  get allArguments(): Value[] {
    const { positional, keywords, tables } = this.syntax;
    return [...positional, ...keywords.values(), ...tables].map(this.valueOf);
  }

  /** The positional arguments from one on, as a list. */
  listFrom(position: number): Value {
    const { positional } = this.syntax;
    const isPlaced = positional.slice(0, position).every(({ kind }) => kind !== 'spread');
    return isPlaced ? listOf(positional.slice(position), this.valueOf) : UNKNOWN;
  }

  /** Empty if it is not given. */
  keyword(name: string): Value {
    const { keywords, tables } = this.syntax;
    const written = keywords.get(name);
    return written ? this.valueOf(written) : anyOf(tables.map((table) => itemOf(this.valueOf(table), name)));
  }

  /** Empty if it is not given. */
  argument(position: number, name?: string): Value {
    const { positional, keywords } = this.syntax;
    if (name !== undefined && keywords.has(name)) return this.keyword(name);
    const spreadAt = positional.findIndex(({ kind }) => kind === 'spread');
    if (spreadAt >= 0 && spreadAt <= position) return itemOf(this.listFrom(spreadAt), String(position - spreadAt));
    const written = positional[position];
    return written ? this.valueOf(written) : name === undefined ? '' : this.keyword(name);
  }
}

/** What a call gives one parameter of the program's own function. */
export function argumentFor(parameter: Parameter, { parameters }: Scope, call: TracedCall): Value {
  const { name, kind, fallback } = parameter;
  const { positional, keywords, tables } = call.syntax;
  const position = parameters.indexOf(parameter) - (parameters[0]?.kind === 'self' ? 1 : 0);
  if (kind === 'rest') return call.listFrom(position);
  if (kind === 'keywords') {
    const others = [...keywords].filter(([key]) => !parameters.some((each) => each.name === key));
    return anyOf([
      EMPTY,
      ...others.map(([key, value]) => entryOf(key, call.valueOf(value))),
      ...tables.map(call.valueOf),
    ]);
  }
  const given = kind === 'keyword' ? call.keyword(name) : call.argument(position, name);
  const written = keywords.get(name) ?? (kind === 'keyword' ? undefined : positional[position]);
  return fallback && (!written || written.kind === 'spread') ? anyOf([given, call.valueOf(fallback)]) : given;
}
