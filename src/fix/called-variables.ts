// The variables that are named in the repository's files that a step sources or runs, however indirectly.
import { posix } from 'node:path';
import { envLayersOf, inputDeclarations, matrixValues } from '../workflow/context.js';
import { pathsIn } from '../workflow/expression.js';
import type { Step } from '../workflow/model.js';
import { isWorkflowPath, joinInside } from '../workflow/paths.js';
import type { Project } from '../workflow/project.js';
import { expansionsIn, fillTemplate } from '../workflow/template.js';
import { child, scalarAt, scalarsIn } from '../workflow/yaml/tree.js';
import type { Scalar } from '../workflow/yaml/tree.js';
import { referencesIn } from './file-references.js';
import type { References } from './file-references.js';

/** A commit waits for this search, which takes the nearest files first. */
const MAX_FILES = 40;
const MAX_CHARACTERS = 200_000;
const MAX_PATHS_TRIED = 1000;
const MAX_FOLDERS = 12;
const NOT_RUN = /[.-]lock(\.\w+)?$|\.d\.(\w+\.)?ts$|(^|\/)node_modules\//;

/** Names are in upper case. */
interface Reading extends References {
  named: ReadonlySet<string>;
  assigned: ReadonlySet<string>;
}

/** Windows finds a variable in any letter case. */
const READ_IN_ANY_CASE = /(?:\b(?:env|environ|getenv|GetEnvironmentVariable)(?:\.get)?\W{1,2}|%)(\w+)/gi;
const ASSIGNED = /\b(\w+)\+?=|\b(?:unset|read|for)(?: -\w+)* (\w+)|\$env:(\w+) *\+?=/gi;

function readFile(text: string, isScript: boolean): Reading {
  const upper = (matches: Iterable<RegExpExecArray>): string[] =>
    [...matches].map((match) => match.slice(1).join('').toUpperCase());
  return {
    ...referencesIn(text, isScript),
    named: new Set([...(text.match(/\b[A-Z][A-Z\d_]+\b/g) ?? []), ...upper(text.matchAll(READ_IN_ANY_CASE))]),
    assigned: new Set(isScript ? upper(text.matchAll(ASSIGNED)) : []),
  };
}

const readScript = (text: string): Reading => readFile(text, true);
const readProgram = (text: string): Reading => readFile(text, false);

/** What an input or a matrix key is known to hold, since that may be the command or the folder. */
function knownValues(step: Step, scalar: Scalar): Scalar[] {
  const paths = expansionsIn(scalar).flatMap(({ expression }) => pathsIn(expression));
  return [...new Set(paths)].flatMap((path) => {
    const [context, name = '', ...rest] = path.split('.');
    if (context === 'matrix') return matrixValues(step.job, [name, ...rest]).flatMap(({ node }) => scalarsIn(node));
    const declarations = context === 'inputs' ? inputDeclarations(step.job.workflow, name) : [];
    return declarations.flatMap(({ value }) => scalarAt(value, 'default') ?? []);
  });
}

function textsOf(step: Step, scalars: readonly Scalar[]): string[] {
  const all = scalars.flatMap((scalar) => [scalar, ...knownValues(step, scalar)]);
  return all.map((scalar) => fillTemplate(scalar, () => '${X}'));
}

function startingFolders(step: Step): string[] {
  const { node, workflow } = step.job;
  const defaults = [node, workflow.root].map((holder) => child(holder, 'defaults', 'run'));
  const [written] = [step.node, ...defaults].flatMap((holder) => scalarAt(holder, 'working-directory') ?? []);
  const working = textsOf(step, written ? [written] : []).map((text) => text.replace(/^\$\{X\}\/?/, ''));
  return ['.', ...(workflow.kind === 'action' ? [posix.dirname(workflow.path)] : []), ...working];
}

/** The folders that `actions/checkout` puts files in, which a path in the repository does not start with. */
function checkoutFolders({ job }: Step): string[] {
  const checkouts = job.steps.filter(({ uses }) => uses?.name === 'actions/checkout');
  return checkouts.flatMap(({ node }) => {
    const path = scalarAt(node, 'with', 'path');
    return (path && joinInside(fillTemplate(path, () => '.'))) ?? [];
  });
}

function ownReferences(project: Project, step: Step): References {
  const code = [step.run, child(step.node, 'with'), child(step.node, 'shell')].flatMap((node) => scalarsIn(node));
  const variables = envLayersOf(step).flatMap((layer) => scalarsIn(layer));
  const { files, folders } = referencesIn(textsOf(step, [...code, ...variables]).join('\n'), true);
  const action = project.calleeOf(step)?.path;
  return { files: action ? [action, ...files] : files, folders };
}

function calledFiles(project: Project, step: Step): Reading[] {
  const checkouts = checkoutFolders(step);
  const inRepository = (path: string): string[] => [
    path,
    ...checkouts.flatMap((folder) => (path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : [])),
  ];
  const within = (folders: readonly string[], name: string): string[] =>
    folders
      .flatMap((folder) => project.runMemo(calledFiles, `${folder}\n${name}`, () => joinInside(folder, name)) ?? [])
      .flatMap(inRepository);
  function* pathsOf(files: readonly string[], folders: readonly string[]): Generator<string> {
    for (const file of files) yield* within(folders, file);
  }

  const readings: Reading[] = [];
  let characters = 0;
  const tried = new Set([step.job.workflow.path]);
  const queue = [{ references: ownReferences(project, step), from: startingFolders(step) }];
  for (const { references, from } of queue) {
    const entered = references.folders.flatMap((folder) => within(from, folder));
    const folders = [...new Set([...from, ...entered])].slice(0, MAX_FOLDERS);
    for (const path of pathsOf(references.files, folders)) {
      if (readings.length === MAX_FILES || characters > MAX_CHARACTERS || tried.size > MAX_PATHS_TRIED) return readings;
      if (tried.has(path) || isWorkflowPath(path) || NOT_RUN.test(path)) continue;
      tried.add(path);
      const text = project.source.read(path);
      if (text === undefined) continue;
      characters += text.length;
      const read = /\.([cm]?[jt]s|py|xml)$/.test(path) ? readProgram : readScript;
      const reading = project.runMemo(read, text, () => read(text));
      readings.push(reading);
      queue.push({ references: reading, from: [posix.dirname(path), ...folders] });
    }
  }
  return readings;
}

function readingsOf(project: Project, step: Step): Reading[] {
  return project.memo(calledFiles, step, () => calledFiles(project, step));
}

export function isNamedInCalledFile(project: Project, step: Step, name: string): boolean {
  return readingsOf(project, step).some(({ named }) => named.has(name));
}

/** Only a file that is sourced can change the variables of the step's own script. */
export function mayBeSetBySourcedFile(project: Project, step: Step, name: string): boolean {
  const sources = project.memo(mayBeSetBySourcedFile, step, () =>
    /\bsource[ \t]|(^|[;&|({]|\b(then|do|else)) {0,80}\.[ \t]/m.test(step.run?.value ?? ''),
  );
  return sources && readingsOf(project, step).some(({ assigned }) => assigned.has(name.toUpperCase()));
}
