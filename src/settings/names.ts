import { closest } from 'fastest-levenshtein';
import schema from '../../schema.json';
import type { RuleName } from '../types.js';

export const RULE_NAMES = Object.keys(schema.properties.rules.properties) as RuleName[];
export const SETTING_NAMES = Object.keys(schema.properties);

export function isRuleName(name: string): name is RuleName {
  return (RULE_NAMES as string[]).includes(name);
}

/** A sentence that names the nearest of `known`, with a space in front. */
export function suggestion(name: string, known: readonly string[]): string {
  return ` Did you mean "${closest(name.slice(0, 100), known)}"?`;
}
