import type { Value } from '../../value/value.js';
import type { Ledger } from '../ledger.js';
import type { Scope } from '../scope.js';

/** One run of a release tool, by its command or by its action. */
export interface ToolRun extends Scope {
  args: readonly Value[];
  /** What it calls GitHub's API with. */
  credential: Value;
}

/** Records what the tool's own settings make it need. Where they cannot be read, those needs are `rare`. */
export type ToolRule = (run: ToolRun, ledger: Ledger) => void;
