// The positional parameters of a script or function. Its caller's may be left open, to be filled in later.
import { hasOrigin, reshaped, soleOrigin } from '../value/flow.js';
import type { Origin } from '../value/origin.js';
import { concat, HARMLESS, joined, valueFrom, WORD_BREAK } from '../value/value.js';
import type { Value } from '../value/value.js';

const argumentsFrom = (position: number): Value => valueFrom({ kind: 'argument', position, andRest: true });

/** Whatever the caller passes. */
export const OPEN_ARGUMENTS: readonly Value[] = [argumentsFrom(1)];

/** Where the open rest of a list starts among the caller's arguments, if the list ends in one. */
function openRest(args: readonly Value[]): number | undefined {
  const origin = soleOrigin(args.at(-1));
  return origin?.kind === 'argument' && origin.andRest ? origin.position : undefined;
}

/** `position` counts from 1. */
export function argumentAt(args: readonly Value[], position: number): Value {
  const rest = openRest(args);
  if (rest !== undefined && position >= args.length) {
    return valueFrom({ kind: 'argument', position: rest + position - args.length, andRest: false });
  }
  // An open list amid the others may be of any length.
  const beyond = (): Value => concat(HARMLESS, reshaped(...args.filter((arg) => hasOrigin(arg, 'argument'))));
  return args[position - 1] ?? beyond();
}

export function shifted(args: readonly Value[], count: number): readonly Value[] {
  const rest = openRest(args);
  return rest !== undefined && count >= args.length
    ? [argumentsFrom(rest + count - args.length + 1)]
    : args.slice(count);
}

/** After a `shift` that may run any number of times, any argument may be in any place. */
export function shuffled(args: readonly Value[]): readonly Value[] {
  const any = concat(HARMLESS, reshaped(...args), HARMLESS);
  return args.map(() => any);
}

/** What an open argument is, once the caller's are known. Undefined for any other origin. */
export function argumentFor(origin: Origin, args: readonly Value[]): Value | undefined {
  if (origin.kind !== 'argument') return undefined;
  return origin.andRest ? joined(shifted(args, origin.position - 1), WORD_BREAK) : argumentAt(args, origin.position);
}
