import { hasToken } from '../value/credentials.js';
import type { Value } from '../value/value.js';

/** Where code runs: what it can see, and how it was reached. */
export interface Scope {
  env: ReadonlyMap<string, Value>;
  /** From the repository's root. */
  directory: string;
  /** The folder of the file that holds the code. */
  scriptFolder?: string | undefined;
  /** How many files deep below the job. */
  depth: number;
}

export function holdsToken({ env }: Scope): boolean {
  for (const value of env.values()) if (hasToken(value)) return true;
  return false;
}

/** The first of these variables that is set. */
export function firstSet({ env }: Scope, ...names: string[]): Value {
  return names.map((name) => env.get(name)).find(Boolean) ?? '';
}
