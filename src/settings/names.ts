import { closest, distance } from 'fastest-levenshtein';
import schema from '../../schema.json';
import type { RuleName } from '../types.js';

export const RULE_NAMES = Object.keys(schema.properties.rules.properties) as RuleName[];
export const SETTING_NAMES = Object.keys(schema.properties);

export function isRuleName(name: string): name is RuleName {
  return (RULE_NAMES as string[]).includes(name);
}

/** The one of `known` that `name` looks like a slip for, if any. */
export function likelyMeant(name: string, known: readonly string[]): string | undefined {
  const word = name.slice(0, 100);
  const nearest = closest(word, known);
  return distance(word, nearest) <= 2 ? nearest : known.find((each) => word.length > 3 && each.startsWith(word));
}

/** A sentence that names the nearest of `known`, with a space in front. */
export function suggestion(name: string, known: readonly string[]): string {
  return ` Did you mean "${closest(name.slice(0, 100), known)}"?`;
}
