import picomatch from 'picomatch';
import type { Settings } from '../workflow/settings.js';

/** The paths that `exclude` leaves. A glob without a slash matches a name in any folder, and a folder all below it. */
export function withoutExcluded(paths: readonly string[], { exclude }: Settings): string[] {
  if (exclude.length === 0) return [...paths];
  const globs = exclude
    .map((glob) => glob.replace(/\/$/, ''))
    .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`));
  const isExcluded = picomatch(
    globs.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true, nonegate: true },
  );
  return paths.filter((path) => !isExcluded(path));
}
