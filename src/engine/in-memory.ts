// The engine over strings, for the library.
import { checkProject } from './check.js';
import type { Checked } from './check.js';
import { toFindings } from './findings.js';
import { fixProject } from './fix.js';
import { wholePatch, withOwnEdits } from './patches.js';
import { withoutExcluded } from '../settings/exclude.js';
import { readSettings } from '../settings/read.js';
import { readLock } from '../settings/read-lock.js';
import type { CheckOptions, Finding, FixOptions, FixResult } from '../types.js';
import { LOCK_PATH } from '../workflow/lock.js';
import { isWorkflowPath, joinInside } from '../workflow/paths.js';
import { Project } from '../workflow/project.js';
import type { Run } from '../workflow/project.js';

const pathAsGiven = (path: string): string => path;
const NAMING = { shown: pathAsGiven, patched: pathAsGiven };

/** Files find each other by path, so `./a/b` and `a\\b` must be `a/b`. */
const normalised = (path: string): string => joinInside(path) ?? path;

function projectOf(text: string, options: CheckOptions, run: Run): Project {
  const { files = {}, config = {} } = options;
  const path = normalised(options.path ?? '.github/workflows/workflow.yml');
  const texts = new Map(Object.entries(files).map(([name, content]) => [normalised(name), content])).set(path, text);
  for (const [name, content] of texts) {
    if (typeof content !== 'string') throw new TypeError(`the text of ${name} must be a string`);
  }
  const lock = texts.get(LOCK_PATH);
  const settings = {
    ...readSettings('config', JSON.stringify(config, null, 1)),
    ...(lock !== undefined && { lock: readLock(LOCK_PATH, lock) }),
  };
  const source = {
    read: (each: string) => texts.get(each),
    workflowPaths: () => [...texts.keys()].filter(isWorkflowPath),
  };
  return new Project(source, settings, new Set(withoutExcluded([path], settings)), run);
}

function checkOrThrow(project: Project): Checked {
  const checked = checkProject(project);
  const [fault] = checked.faults;
  if (fault) throw new Error(`${fault.path}: ${fault.message}`, { cause: fault.cause });
  return checked;
}

export function checkText(text: string, options: CheckOptions, run: Run): Finding[] {
  return toFindings(withOwnEdits(checkOrThrow(projectOf(text, options, run)).found), () => false, NAMING);
}

export function fixText(text: string, options: FixOptions, run: Run): FixResult {
  const project = projectOf(text, options, run);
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
