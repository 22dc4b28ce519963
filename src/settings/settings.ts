import type { RuleName, RuleSetting } from '../types.js';
import type { Grants } from '../workflow/permissions.js';

/** The settings file, with defaults filled in and command-line flags applied. */
export interface Settings {
  rules: Partial<Record<RuleName, RuleSetting>>;
  exclude: readonly string[];
  envScope: 'step' | 'workflow';
  publicRepository: boolean;
  strict: boolean;
  /** By lower-case `owner/repo[/path]`, or the path of a local action. */
  actions: ReadonlyMap<string, Grants>;
  /** What `--pin` found, by `owner/repo@ref`. */
  pins?: ReadonlyMap<string, Pin>;
}

export type Pin = { commit: string } | { failure: string };

export const DEFAULT_SETTINGS: Settings = {
  rules: {},
  exclude: [],
  envScope: 'step',
  publicRepository: false,
  strict: false,
  actions: new Map(),
};
