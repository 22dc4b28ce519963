import type { Command } from 'unbash';
import { getOrCreate } from '../../collections.js';
import { HARMLESS, concat, isKnown, keyOf } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { widened } from '../../value/widen.js';
import type { Invocation } from '../activity.js';

/** How many different ways of running one written command are told apart in full. */
const MAX_VARIANTS = 64;
/** Those past it keep this many words, which say what the command does. */
const TELLING_WORDS = 3;

export interface Recorded {
  node: Command;
  invocation: Invocation;
}

const keysOfVariables = new WeakMap<object, string>();

function keyOfVariables(variables: ReadonlyMap<string, Value>): string {
  return getOrCreate(keysOfVariables, variables, () =>
    [...variables].map(([name, value]) => `${name}=${keyOf(value)}`).join(),
  );
}

function keyOfInvocation({ argv, stdin, directory, env, assigned }: Invocation): string {
  return [...[...argv, stdin, directory].map(keyOf), keyOfVariables(env), keyOfVariables(assigned)].join(' ');
}

function widenedInvocation(invocation: Invocation): Invocation {
  const { argv, stdin } = invocation;
  const widen = (value: Value): Value => concat(HARMLESS, widened(value));
  const telling = argv.slice(0, TELLING_WORDS).map((word) => (isKnown(word) ? word : widen(word)));
  const rest = argv.length > TELLING_WORDS ? [widen(concat(...argv.slice(TELLING_WORDS)))] : [];
  return { ...invocation, argv: [...telling, ...rest], stdin: stdin && widen(stdin) };
}

/** The commands that a script may run, each different one once. */
export class Invocations {
  private readonly firsts: Recorded[] = [];
  private readonly repeats = new Set<Recorded>();
  private readonly variants = new Map<Command, { first: Recorded; byKey?: Map<string, Recorded> }>();

  add(node: Command, given: Invocation): void {
    const variants = this.variants.get(node);
    if (!variants) {
      const first = { node, invocation: given };
      this.variants.set(node, { first });
      this.firsts.push(first);
      return;
    }
    const byKey = (variants.byKey ??= new Map([[keyOfInvocation(variants.first.invocation), variants.first]]));
    const invocation =
      byKey.size < MAX_VARIANTS || byKey.has(keyOfInvocation(given)) ? given : widenedInvocation(given);
    const key = keyOfInvocation(invocation);
    const earlier = byKey.get(key);
    if (earlier) this.repeats.add(earlier);
    else byKey.set(key, this.firsts[this.firsts.push({ node, invocation }) - 1] as Recorded);
  }

  distinct(): readonly Recorded[] {
    return this.firsts;
  }

  /** Those that run more than once come again at the end, since a login in between can change what they do. */
  inOrder(): Invocation[] {
    return [...this.firsts, ...this.repeats].map(({ invocation }) => invocation);
  }
}
