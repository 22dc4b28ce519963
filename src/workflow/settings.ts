import type { RuleName, RuleSetting } from '../types.js';
import type { Lock } from './lock.js';
import type { Grants } from './permissions.js';
import type { Pin } from './pins.js';

/** The settings file, with defaults filled in and command-line flags applied. */
export interface Settings {
  rules: Partial<Record<RuleName, RuleSetting>>;
  exclude: readonly string[];
  envScope: 'step' | 'workflow';
  publicRepository: boolean;
  strict: boolean;
  /** By lower-case `owner/repo[/path]`, or the path of a local action. */
  actions: ReadonlyMap<string, Grants>;
  /** What `wf-hook learn` found. */
  lock: Lock;
  /** The repository's own `owner/repo`, in lower case. Asking takes a git process. */
  ownName?: () => string | undefined;
  /** What `--pin` found, by `pinKey`. */
  pins?: ReadonlyMap<string, Pin>;
}
