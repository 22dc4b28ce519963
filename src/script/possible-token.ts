import { replaceGaps } from '../value/flow.js';
import { outlineOf } from '../value/text.js';
import { ANYTHING, joined } from '../value/value.js';
import type { Value } from '../value/value.js';

const TAKES_CREDENTIAL = /authorization|bearer|login|token|password|\b(curl|wget)\b.* (-H|-u|--header|--user)\b/i;

/** Where a command takes a credential, what only a run can tell may be the token. */
export function withPossibleToken(words: Value[]): Value[] {
  if (!TAKES_CREDENTIAL.test(outlineOf(joined(words, ' ')))) return words;
  return words.map((word) => replaceGaps(word, ({ origin }) => (origin.kind === 'unknown' ? ANYTHING : undefined)));
}
