import type { Value } from '../../value/value.js';
import type { Ledger } from '../ledger.js';
import type { Scope } from '../scope.js';

/** One command of a script, as one job runs it. */
export interface Command extends Scope {
  /** Empty where only a run can tell. */
  program: string;
  args: readonly Value[];
  stdin: Value;
}

export type CommandRule = (command: Command, ledger: Ledger) => void;
