import { groupBy } from '../collections.js';
import { snippetOf } from './check.js';
import type { Found } from './check.js';

/** The findings of an earlier commit. */
export interface Baseline {
  found: readonly Found[];
  /** The path that each renamed file had then. */
  formerPaths: ReadonlyMap<string, string>;
}

const lineOf = (found: Found): string =>
  found.rule.judges === 'permissions' ? '' : snippetOf(found).trim().slice(0, 500);

/** An edit to a file that cannot be read may add anything, so such a finding is old only while the text stays the same. */
const subjectOf = ({ rule, file, subject }: Found): string =>
  rule.judges === 'file' ? file.lines.text.replaceAll('\r\n', '\n') : subject;

/** From the closest likeness to the loosest: a finding stays old if its job is renamed, or its line is edited. */
const LIKENESSES: ((found: Found) => unknown)[] = [
  (found) => [found.values.job, lineOf(found)],
  lineOf,
  (found) => found.values.job,
];

function oldAmong(current: readonly Found[], { found, formerPaths }: Baseline): Found[] {
  const unmatched = new Set(found);
  const old = new Set<Found>();
  for (const likeness of LIKENESSES) {
    const keyOf = (each: Found, path: string): string =>
      JSON.stringify([path, each.rule.name, subjectOf(each), each.severity, likeness(each)]);
    const candidates = groupBy(unmatched, (each) => keyOf(each, each.file.path));
    for (const each of current) {
      const twin = old.has(each)
        ? undefined
        : candidates.get(keyOf(each, formerPaths.get(each.file.path) ?? each.file.path))?.pop();
      if (!twin) continue;
      unmatched.delete(twin);
      old.add(each);
    }
  }
  return [...old];
}

/** The findings that no baseline has, matched by content and count. */
export function newAmong(current: readonly Found[], baselines: readonly Baseline[]): Found[] {
  const old = new Set(baselines.flatMap((baseline) => oldAmong(current, baseline)));
  return current.filter((found) => !old.has(found));
}
