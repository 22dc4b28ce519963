// What can go wrong with a value where it ends up, and how the way there changes that.
import type { Refusal } from '../../programs/reevaluated.js';
import type { Gap } from '../../value/value.js';

/**
 * - `runs`: it is evaluated;
 * - `pasted`: a `${{ }}` puts it into code, which has a finding of its own;
 * - `chooses`: it picks a variable's name or a folder of programs, which only matters for an outsider's text;
 * - `line-break`: a line break in it sets other names;
 * - `backslash`: so does a `\n`.
 */
export type Danger = 'runs' | 'pasted' | 'chooses' | 'line-break' | 'backslash';

/** How a value gets from one place to the next. */
export interface Way {
  /** It only has a hand in what arrives, which may or may not repeat it. */
  isIndirect?: boolean;
  /** The rules do not follow it this way, so a `${{ }}` further on is not reported for what it is. */
  isUnreported?: boolean;
  lines?: Gap['lines'] | undefined;
}

export function joinWays(first: Way, second: Way): Way {
  return {
    isIndirect: first.isIndirect === true || second.isIndirect === true,
    isUnreported: first.isUnreported === true || second.isUnreported === true,
    lines: second.lines ?? first.lines,
  };
}

/** What a danger at the end of a way amounts to at its start. */
export function dangersBefore(way: Way, danger: Danger): Danger[] {
  if (way.isIndirect) return danger === 'runs' ? [danger] : [];
  if (danger === 'pasted' && way.isUnreported) return ['runs'];
  if (danger !== 'line-break' || !way.lines) return [danger];
  return way.lines === 'one' ? [] : [danger, 'backslash'];
}

export function refusalIn(place: string, { reason, advice }: Refusal): Refusal {
  return { reason: `in ${place}, ${reason}`, advice };
}
