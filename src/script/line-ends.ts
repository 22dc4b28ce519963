import type { HoleTraits } from './script.js';

/** GitHub's web editor ends lines with CRLF. JSON has only an escape in its place. */
export function mayHaveCrlf({ mayHaveLines, shape }: HoleTraits): boolean {
  return mayHaveLines && shape !== 'word' && shape !== 'plain' && !shape.startsWith('json');
}
