// Reads the sed scripts that only substitute, delete and print, which every sed reads in the same way.
import { matchAt } from '../text/match.js';
import type { Span } from '../text/splice.js';

export interface Replacement extends Span {
  delimiter: string;
}

const ADDRESS = /[\s;{}]*(?:(?:\d+|\$|\/(?:[^/\\\n]|\\.)*\/)(?:,(?:\d+|\$|\/(?:[^/\\\n]|\\.)*\/))?)? *!? */y;
const OTHER_COMMAND = /\{|[dpq] *(?=[;}\n]|$)|$/y;
const SUBSTITUTION = /s([/|#,@:;~!%+=])((?:(?!\1)[^\\\n]|\\.)*)\1((?:(?!\1)[^\\\n]|\\[^])*)\1[gIip\d]* *(?=[;}\n]|$)/y;
const BRACKETS = /\\.|\[\^?\]?(?:\[:\w+:\]|(?!\[:)[^\]])*\]/g;

/** Where brackets hold the delimiter, the pattern goes on past it. */
const endsInBrackets = (pattern: string): boolean => pattern.replace(BRACKETS, '').includes('[');

/** The replacement text of each `s` command. Undefined for a script that does more. */
export function replacementsIn(script: string): Replacement[] | undefined {
  const replacements: Replacement[] = [];
  for (let at = 0; at < script.length;) {
    const address = matchAt(ADDRESS, script, at)?.[0] ?? '';
    at += address.length;
    const command = matchAt(SUBSTITUTION, script, at) ?? matchAt(OTHER_COMMAND, script, at);
    if (!command) return undefined;
    const [whole, delimiter, pattern = '', replacement = ''] = command;
    if (endsInBrackets(address) || endsInBrackets(pattern)) return undefined;
    const start = at + pattern.length + 's//'.length;
    if (delimiter) replacements.push({ start, end: start + replacement.length, delimiter });
    at += whole.length;
  }
  return replacements;
}
