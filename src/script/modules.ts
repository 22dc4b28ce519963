// How a language finds the modules that its programs load.
import { knownText, tailOf } from '../value/text.js';
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';
import type { Import } from './activity.js';

/** All from the repository's root. */
export interface Folders {
  /** Of the file that holds the import. */
  importer: string;
  /** Of the script that was started. */
  main: string;
  working: string;
}

/** What a module is if the repository has no file for it. */
export type AbsentModule =
  /** It uses a token only as the calling code tells it to. */
  | { kind: 'harmless' }
  | { kind: 'computed' }
  /** A `script` is loaded for what it does, as if it were called. */
  | { kind: 'package' | 'file' | 'script'; name: Value };

export interface ModuleLookup {
  /** Of each list of paths, the first that exists is loaded. */
  candidates: string[][];
  /** Files that are loaded with the module, if they exist. */
  alongside?: string[];
  otherwise: AbsentModule;
}

export type ModuleResolver = (request: Import, folders: Folders) => ModuleLookup;

export const HARMLESS_MODULE: ModuleLookup = { candidates: [], otherwise: { kind: 'harmless' } };
export const COMPUTED_MODULE: ModuleLookup = { candidates: [], otherwise: { kind: 'computed' } };

/** What comes before a path is taken for the script's own folder or the root. Empty if no path is known. */
export function relativePathIn(specifier: Value): string {
  if (isKnown(specifier)) return specifier;
  return knownText(specifier) === tailOf(specifier) ? tailOf(specifier).replace(/^\//, '') : '';
}
