// The library: the engine that the command line runs, over strings. It reads no file and starts no process.
import { checkText, fixText } from './engine/in-memory.js';
import { diffLines } from './fix/line-changes.js';
import { filePatch } from './fix/patch.js';
import { Lines, splitLines } from './text/lines.js';
import type { CheckOptions, Finding, FixOptions, FixResult } from './types.js';
import { Run } from './workflow/project.js';

export type * from './types.js';

/** Checks the text of a workflow or composite action. Throws on a bad `config` or lock; a bad workflow is a finding. */
export function check(text: string, options: CheckOptions = {}): Finding[] {
  return checkText(text, options, new Run());
}

/** Applies the safe fixes to the text of a workflow or composite action. Other `files` are never changed. */
export function fix(text: string, options: FixOptions = {}): FixResult {
  return fixText(text, options, new Run());
}

/** A patch from one text of the file at `path` to another, for `git apply` or `patch -p1`. Empty if they are the same. */
export function makePatch(path: string, before: string, after: string): string {
  return filePatch(path, new Lines(before), diffLines(splitLines(before), splitLines(after)));
}
