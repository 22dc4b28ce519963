import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../disk/disk-source.js';
import type { Naming } from '../engine/findings.js';
import { UserError } from '../errors.js';
import type { FileChange } from '../fix/line-changes.js';
import { DEFAULT_SETTINGS } from '../settings/defaults.js';
import { readSettings, SETTINGS_PATHS } from '../settings/read.js';
import { readLock } from '../settings/read-lock.js';
import type { Undecodable } from '../text/decode.js';
import { LOCK_PATH } from '../workflow/lock.js';
import type { Lock } from '../workflow/lock.js';
import type { Source } from '../workflow/project.js';
import type { Settings } from '../workflow/settings.js';

/** One repository's files for one run: where they are read from, and where fixes go. */
export interface Workspace {
  root: string;
  staged: boolean;
  source: Source;
  paths: string[];
  settings: Settings;
  naming: Naming;
  /** Runs a computation that reads `source`, perhaps more than once. */
  batched<T>(compute: () => T): T;
  protection?(path: string): string | undefined;
  /** Returns what the user should be told. */
  save(changes: readonly FileChange[]): Promise<string[]>;
}

export function settingsFrom(name: string, content: string | Undecodable): Settings {
  if (typeof content !== 'string') throw new UserError(`${name}: ${content.problem}`);
  return readSettings(name, content);
}

/** The file that `--config` names or else the repository's own, from disk. */
export function settingsOnDisk(root: string, config: string | undefined): Settings {
  if (config !== undefined && !existsSync(config)) throw new UserError(`--config: ${config}: no such file`);
  if (config !== undefined) return settingsFrom(config, readText(config));
  const path = SETTINGS_PATHS.find((each) => existsSync(join(root, each)));
  return path ? settingsFrom(path, readText(join(root, path))) : DEFAULT_SETTINGS;
}

export function lockFrom(content: string | Undecodable): Lock {
  if (typeof content !== 'string') throw new UserError(`${LOCK_PATH}: ${content.problem}`);
  return readLock(LOCK_PATH, content);
}

export function lockOnDisk(root: string): Lock {
  const file = join(root, LOCK_PATH);
  return existsSync(file) ? lockFrom(readText(file)) : DEFAULT_SETTINGS.lock;
}
