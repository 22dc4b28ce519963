// What a repository shows of the values that one of its inputs is given.
import { posix } from 'node:path';
import { getOrCreate } from '../collections.js';
import { inputDeclarations, isCallable } from '../workflow/context.js';
import type { Job, Step, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { fillTemplate } from '../workflow/template.js';
import { scalarAt, textAt } from '../workflow/yaml/tree.js';
import type { Scalar } from '../workflow/yaml/tree.js';

export interface InputEvidence {
  name: string;
  description: string;
  /** As they are written, with `${{ }}` for each expression. */
  fallback: string | undefined;
  passed: string[];
  documented: string[];
  /** A caller can leave it out, and it is then empty. */
  isOptional: boolean;
}

export const EXPRESSION = '${{ }}';
const SOMETIMES_EMPTY = /^\$\{\{ *(github\.(base_ref|head_ref|event\.(?!repository))|env\.|vars\.)[\w.-]* *\}\}$/;
const README_VALUE = /^[ \t]+([\w-]+):[ \t]+(\S.*)$/gm;

const written = (scalar: Scalar): string => fillTemplate(scalar, () => EXPRESSION);

const folderOf = ({ kind, path }: Workflow): string => (kind === 'action' ? posix.dirname(path) : path);

/** Shared files are often called by their own repository's full name, as they are from anywhere else. */
function callersByFullName(project: Project, callee: Workflow): (Job | Step)[] {
  const folder = folderOf(callee).toLowerCase();
  const ending = folder === '.' ? '' : `/${folder}`;
  const mention = new RegExp(`${ending.replace(/\W/g, '\\$&')}/?@`, 'i');
  const paths = new Set([...project.source.workflowPaths(), ...project.checked]);
  const files = [...paths].filter((path) => mention.test(project.source.read(path) ?? ''));
  const callers = files.flatMap((path) => project.workflow(path)?.jobs ?? []).flatMap((job) => [job, ...job.steps]);
  return callers.filter(({ uses }) => {
    const [, repository, rest] = /^([^/]+\/[^/]+)(.*)$/.exec(uses?.kind === 'remote' ? uses.name : '') ?? [];
    if (rest !== ending) return false;
    // Where the repository's name is not known, the same path is sign enough.
    const ownName = project.settings.ownName?.();
    return ownName === undefined ? ending !== '' : ownName === repository;
  });
}

function callersOf(project: Project, callee: Workflow): (Job | Step)[] {
  if (!isCallable(callee)) return [];
  return project.memo(callersOf, callee, () => [
    ...project.callersOf(callee).callers,
    ...callersByFullName(project, callee),
  ]);
}

/** All of an action's own README, and from the repository's, the examples that use the file. */
function examplesFor(project: Project, callee: Workflow): string {
  const folder = folderOf(callee);
  const own =
    callee.kind === 'action' ? `${folder}/README.md`.replace(/^\.\//, '') : callee.path.replace(/\.ya?ml$/, '.md');
  const shared =
    folder === '.' ? [] : ['README.md', 'docs/README.md'].flatMap((path) => project.source.read(path) ?? []);
  const blocks = shared
    .flatMap((text) => text.split(/(?=uses:)|```/))
    .filter((block) => /^uses:.*/.exec(block)?.[0].includes(`/${folder}@`));
  return [project.source.read(own) ?? '', ...blocks].join('\n');
}

function documentedValues(project: Project, callee: Workflow): Map<string, string[]> {
  return project.memo(documentedValues, callee, () => {
    const values = new Map<string, string[]>();
    for (const [, name = '', text = ''] of examplesFor(project, callee).matchAll(README_VALUE)) {
      const value = text
        .replace(/\$\{\{.*?\}\}/g, EXPRESSION)
        .replace(/\s+#.*$/, '')
        .trim()
        .replace(/^(["'])(.*)\1$/, '$2');
      // Neither a block's header nor a placeholder shows a value.
      if (!/^[|>][-+]?$|<[\w -]+>/.test(value)) getOrCreate(values, name.toLowerCase(), (): string[] => []).push(value);
    }
    return values;
  });
}

export function evidenceFor(project: Project, workflow: Workflow, name: string): InputEvidence {
  const known = project.memo(evidenceFor, workflow, () => new Map<string, InputEvidence>());
  return getOrCreate(known, name, () => {
    const declared = inputDeclarations(workflow, name);
    const [fallback] = declared.flatMap(({ value }) => scalarAt(value, 'default') ?? []);
    const isRequired = declared.length > 0 && declared.every(({ value }) => textAt(value, 'required') === 'true');
    const isCalled = isCallable(workflow);
    return {
      name: declared[0]?.key.value ?? name,
      description: declared.map(({ value }) => textAt(value, 'description') ?? '').join(' '),
      fallback: fallback && written(fallback),
      passed: callersOf(project, workflow)
        .flatMap(({ node }) => scalarAt(node, 'with', name) ?? [])
        .map(written),
      documented: (isCalled && documentedValues(project, workflow).get(name)) || [],
      isOptional: (!isRequired && !fallback?.value) || SOMETIMES_EMPTY.test(fallback?.value ?? ''),
    };
  });
}

export function valuesShown({ fallback, passed, documented }: InputEvidence): string[] {
  return [...(fallback === undefined ? [] : [fallback]), ...passed, ...documented];
}
