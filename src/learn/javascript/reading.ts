// Follows a few chosen expressions of a program of any size back to where their parts come from.
// The tracer of called scripts joins all of a function's callers. Here each caller is a reading of its own, so that a
// helper such as `request(verb, path)` keeps each verb with its path.
import type { AnyNode } from 'acorn';
import { argumentsOf, calleeOf, keyOf, lastNameIn } from '../../script/javascript/outline.js';
import type { CallNode, FunctionOutline, Located } from '../../script/javascript/outline.js';
import type { Binding, Bindings } from './bindings.js';

/** An expression that cannot be followed further, and the members that are read from it. */
export interface Resolved extends Located {
  members: readonly string[];
}

/** `absent` is an argument or property that is seen not to be given. */
export type Resolution = Resolved | 'absent';

const MOST_READINGS = 300;
const STEPS_PER_READING = 400;
/** Their meaning is known, even where a bundle holds their code. */
const NOT_ENTERED = /^(get(Boolean|Multiline)?Input\d*|get|join|resolve|concat|replace|trim|toString)$/;

export class Reading {
  /** The first place where the program can go several ways, and no way was chosen. */
  open: { point: object; count: number } | undefined;
  private steps = 0;
  private readonly callers = new Map<FunctionOutline, Located<CallNode> | undefined>();

  constructor(
    private readonly bindings: Bindings,
    private readonly chosen: ReadonlyMap<object, number>,
    /** Collects every expression that a reading arrives at. */
    private readonly reached: Set<AnyNode>,
  ) {}

  private pick<Option>(point: object, options: readonly Option[]): Option | undefined {
    const at = options.length > 1 ? this.chosen.get(point) : 0;
    if (at === undefined) this.open ??= { point, count: options.length };
    return at === undefined ? undefined : options[at];
  }

  private argument({ of, position, isRest }: Binding & { kind: 'parameter' }): Located | 'absent' | undefined {
    if (!this.callers.has(of)) this.callers.set(of, this.pick(of, this.bindings.callersOf(of)));
    const call = this.callers.get(of);
    if (!call) return undefined;
    const args = argumentsOf(call.node);
    if (args.slice(0, isRest ? position : position + 1).some(({ type }) => type === 'SpreadElement')) return undefined;
    const rest = {
      type: 'ArrayExpression',
      start: call.node.start,
      end: call.node.end,
      elements: args.slice(position),
    };
    const node = isRest ? (rest as AnyNode) : args[position];
    return node ? { node, scope: call.scope } : 'absent';
  }

  private follow(bindings: readonly Binding[], members: readonly string[]): Resolution | undefined {
    const binding = this.steps++ < STEPS_PER_READING ? this.pick(bindings, bindings) : undefined;
    if (!binding) return undefined;
    const all = [...binding.members, ...members];
    if (binding.kind === 'import') return this.byName([binding.name, ...all]) ?? this.byName(all);
    const given = binding.kind === 'parameter' ? this.argument(binding) : binding.given;
    // A parameter that is left out has its default, which is a binding of its own.
    return given === undefined || given === 'absent' ? given : this.resolve(given, all);
  }

  /** The first member of a module or of `this` is looked up by its name. */
  private byName([name, ...rest]: readonly string[]): Resolution | undefined {
    return name === undefined || /^(context|env|payload)$/.test(name)
      ? undefined
      : this.follow(this.bindings.ofShared(name), rest);
  }

  private inObject({ node, scope }: Located, [name, ...rest]: readonly string[]): Resolution | undefined {
    if (node.type === 'ArrayExpression' && name === '*') {
      const element = this.pick(node, node.elements);
      return element ? this.resolve({ node: element, scope }, rest) : undefined;
    }
    if (node.type !== 'ObjectExpression' || name === undefined || name === '*') return undefined;
    for (const part of node.properties.toReversed()) {
      if (part.type === 'Property' && keyOf(part.key, part.computed) === name)
        return this.resolve({ node: part.value, scope }, rest);
      const spread =
        part.type === 'Property' ? 'absent' : this.resolve({ node: part.argument, scope }, [name, ...rest]);
      if (spread !== 'absent') return spread;
    }
    return 'absent';
  }

  private result(call: Located<CallNode>, members: readonly string[]): Resolution | undefined {
    const callee = calleeOf(call.node);
    const name = lastNameIn(callee);
    if (/^(assign|__assign|__spread(Values|Props))$/.test(name)) {
      const parts = argumentsOf(call.node).map((node) => this.resolve({ node, scope: call.scope }, members));
      return parts.findLast((part) => part !== 'absent') ?? 'absent';
    }
    if (/require|^__(importStar|toESM)$/.test(name)) return this.byName(members);
    if (NOT_ENTERED.test(name)) return undefined;
    const target = this.resolve({ node: callee, scope: call.scope });
    const called =
      target !== 'absent' && target.members.length === 0 ? this.bindings.functionAt(target.node) : undefined;
    const returned = called && this.pick(called.returns, called.returns);
    if (!returned) return undefined;
    this.callers.set(called, call);
    return this.resolve(returned, members);
  }

  private step(located: Located, members: readonly string[]): Resolution | undefined {
    const { node, scope } = located;
    const into = (inner: AnyNode | null | undefined, path = members): Resolution | undefined =>
      inner ? this.resolve({ node: inner, scope }, path) : undefined;
    switch (node.type) {
      case 'Identifier':
        return node.name === 'undefined' ? 'absent' : this.follow(this.bindings.of(node.name, scope), members);
      case 'MemberExpression':
        return into(node.object, [lastNameIn(node), ...members]);
      case 'ThisExpression':
        return this.byName(members);
      case 'ObjectExpression':
      case 'ArrayExpression':
        return this.inObject(located, members);
      case 'ConditionalExpression':
        return into(this.pick(node, [node.consequent, node.alternate]));
      case 'LogicalExpression':
        return into(node.operator === '&&' ? node.right : this.pick(node, [node.left, node.right]));
      case 'AwaitExpression':
      case 'YieldExpression':
        return into(node.argument);
      case 'ChainExpression':
        return into(node.expression);
      case 'AssignmentExpression':
        return into(node.right);
      case 'UnaryExpression':
        return node.operator === 'void' ? 'absent' : undefined;
      case 'CallExpression':
        return this.result({ node, scope }, members);
      default:
        return undefined;
    }
  }

  resolve(located: Located, members: readonly string[] = []): Resolution {
    const further = this.steps++ < STEPS_PER_READING ? this.step(located, members) : undefined;
    if (!further) this.reached.add(located.node);
    return further ?? { node: located.node, scope: located.scope, members };
  }

  /** False once the reading has gone on for too long, as it does round a loop. */
  get isWithinLimit(): boolean {
    return this.steps < STEPS_PER_READING;
  }
}

/** What `read` gives for each way that the program can go. Past a limit, further choices stay unresolved. */
export function readings<Result>(
  bindings: Bindings,
  reached: Set<AnyNode>,
  read: (reading: Reading) => Result,
): Result[] {
  const pending: ReadonlyMap<object, number>[] = [new Map()];
  const results: Result[] = [];
  for (const chosen of pending) {
    const reading = new Reading(bindings, chosen, reached);
    const result = read(reading);
    const { open } = reading;
    if (!open || pending.length + open.count > MOST_READINGS) results.push(result);
    else for (let at = 0; at < open.count; at++) pending.push(new Map([...chosen, [open.point, at]]));
  }
  return results;
}
