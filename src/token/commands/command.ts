import type { Ledger, Scope } from '../ledger.js';

/** One command of a script, its words as text with stand-ins. */
export interface Command extends Scope {
  program: string;
  args: string[];
  stdin: string;
}

export type CommandRule = (command: Command, ledger: Ledger) => void;

/** The first of these variables that is set. */
export function firstSet({ env }: Scope, ...names: string[]): string {
  return names.map((name) => env.get(name)).find(Boolean) ?? '';
}
