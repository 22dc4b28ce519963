// What a rewrite needs to know about the value of one expression.
import { getOrCreate } from '../collections.js';
import type { HoleTraits } from '../script/script.js';
import type { Taint } from '../taint/taint.js';
import { dottedPath } from '../workflow/expression.js';
import type { Job, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { fillTemplate } from '../workflow/template.js';
import type { Expansion } from '../workflow/template.js';
import { scalarAt, textAt } from '../workflow/yaml/tree.js';

/** A path that ends in a word for one thing, as in `inputs.image-tag` or `steps.meta.outputs.newVersion`. */
const ONE_ITEM =
  /^[\w.-]*[._-](version|major|minor|patch|tag|ref|branch|sha|hash|digest|id|number|name|arch|environment)$/i;
const SEVERAL_LINES = /body|message|description|notes|summary|text/i;

/** What local callers write in an input, where `$HOME` or quotes have so far been the callee's syntax. */
function callersText(project: Project, workflow: Workflow, input: string): string {
  if (workflow.kind !== 'action' && !workflow.triggers.includes('workflow_call')) return '';
  const texts = project.memo(callersText, workflow, () => new Map<string, string>());
  return getOrCreate(texts, input, () => {
    const given = project.callersOf(workflow).callers.flatMap(({ node }) => scalarAt(node, 'with', input) ?? []);
    return given.map((scalar) => fillTemplate(scalar, () => '').trim()).join('');
  });
}

/** Unless told otherwise, actions/github-script hands on what its script returns as JSON. */
function isJsonResult(project: Project, job: Job, { expression }: Expansion): boolean {
  const id = /^steps\.([^.]+)\.outputs\.result$/.exec(dottedPath(expression) ?? '')?.[1];
  const returningJson = (): Set<string | undefined> => {
    const steps = job.steps.filter(
      ({ uses, node }) =>
        uses?.name === 'actions/github-script' && textAt(node, 'with', 'result-encoding') !== 'string',
    );
    return new Set(steps.map(({ node }) => textAt(node, 'id')?.toLowerCase()));
  };
  return id !== undefined && project.memo(isJsonResult, job, returningJson).has(id);
}

export function traitsOf(project: Project, job: Job, expansion: Expansion, value: Taint): HoleTraits {
  const { workflow } = job;
  const { flows, mayBeAbsent } = value;
  const shape = isJsonResult(project, job, expansion) ? 'json' : value.shape;
  const passed = flows.map(({ parameter }) =>
    parameter?.kind === 'input' && !shape.startsWith('json') ? callersText(project, workflow, parameter.name) : '',
  );
  const authorText = value.authorText + passed.join('');
  return {
    shape: shape === 'plain' && /[$`\\"'!]/.test(authorText) ? 'text' : shape,
    authorText,
    mayBeAbsent,
    isOneItem: ONE_ITEM.test(expansion.source.replace(/([a-z])([A-Z])/g, '$1_$2')),
    mayHaveLines: flows.some(({ origin }) => SEVERAL_LINES.test(origin)),
  };
}
