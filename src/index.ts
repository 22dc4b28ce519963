// The library: the engine that the command line runs, over strings. It reads no file and starts no process.
import { checkProject } from './engine/check.js';
import type { Checked } from './engine/check.js';
import { toFindings } from './engine/findings.js';
import { fixProject } from './engine/fix.js';
import { wholePatch, withOwnEdits } from './engine/patches.js';
import { diffLines } from './fix/line-changes.js';
import { filePatch } from './fix/patch.js';
import { withoutExcluded } from './settings/exclude.js';
import { readSettings } from './settings/read.js';
import { Lines, splitLines } from './text/lines.js';
import type { CheckOptions, Finding, FixOptions, FixResult } from './types.js';
import { isWorkflowPath, joinInside } from './workflow/paths.js';
import { Project } from './workflow/project.js';

export type * from './types.js';

const pathAsGiven = (path: string): string => path;
const NAMING = { shown: pathAsGiven, patched: pathAsGiven };

/** Files find each other by path, so `./a/b` and `a\\b` must be `a/b`. */
const normalised = (path: string): string => joinInside(path) ?? path;

function projectOf(text: string, options: CheckOptions): Project {
  const { files = {}, config = {} } = options;
  const path = normalised(options.path ?? '.github/workflows/workflow.yml');
  const texts = new Map(Object.entries(files).map(([name, content]) => [normalised(name), content])).set(path, text);
  for (const [name, content] of texts) {
    if (typeof content !== 'string') throw new TypeError(`the text of ${name} must be a string`);
  }
  const settings = readSettings('config', JSON.stringify(config, null, 1));
  const source = {
    read: (each: string) => texts.get(each),
    workflowPaths: () => [...texts.keys()].filter(isWorkflowPath),
  };
  return new Project(source, settings, new Set(withoutExcluded([path], settings)));
}

function checkOrThrow(project: Project): Checked {
  const checked = checkProject(project);
  const [fault] = checked.faults;
  if (fault) throw new Error(`${fault.path}: ${fault.message}`);
  return checked;
}

/** Checks the text of a workflow or composite action. Throws on a bad `config`; a bad workflow is a finding. */
export function check(text: string, options: CheckOptions = {}): Finding[] {
  return toFindings(withOwnEdits(checkOrThrow(projectOf(text, options)).found), () => false, NAMING);
}

/** Applies the safe fixes to the text of a workflow or composite action. Other `files` are never changed. */
export function fix(text: string, options: FixOptions = {}): FixResult {
  const project = projectOf(text, options);
  const { fixed, checked, changes } = fixProject(project, checkOrThrow(project), {
    unsafe: options.unsafeFixes === true,
    check: checkProject,
  });
  return {
    text: changes[0]?.after ?? text,
    findings: toFindings(withOwnEdits([...fixed, ...checked.found]), (index) => index < fixed.length, NAMING),
    patch: wholePatch(changes, pathAsGiven),
  };
}

/** A patch from one text of the file at `path` to another, for `git apply` or `patch -p1`. Empty if they are the same. */
export function makePatch(path: string, before: string, after: string): string {
  return filePatch(path, new Lines(before), diffLines(splitLines(before), splitLines(after)));
}
