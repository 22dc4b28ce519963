// Finds or defines the environment variable that carries a value into a step's script.
import { getOrCreate, groupBy } from '../collections.js';
import type { Script } from '../script/script.js';
import { summaryOf } from '../taint/analyse.js';
import { envLayersOf } from '../workflow/context.js';
import { identityOf, pathsIn, subexpressions } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import type { Step, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { fillTemplate, oneLine, scanExpansions, soleExpansion } from '../workflow/template.js';
import {
  child,
  entriesOf,
  entryOf,
  isNull,
  occurrencesOf,
  scalarAt,
  scalarsIn,
  textAt,
} from '../workflow/yaml/tree.js';
import type { Entry, YamlNode } from '../workflow/yaml/tree.js';
import { startsItsLine } from './layout.js';
import { addLast } from './operation.js';
import type { Field, Operation } from './operation.js';
import { conventionalName, isRunnerVariable } from './variable-names.js';

export interface Variable {
  name: string;
  /** Absent when the variable is there already. */
  definition?: Operation;
  caveat?: string | undefined;
}

/** The value cannot be put in a variable. The message is a clause that says why. */
export class NoVariable extends Error {}

export interface Wanted {
  step: Step;
  script: Script;
  /** What would stand between `${{` and `}}` in `env:`. */
  source: string;
  /** The script fails, or reads something else, when a variable is unset and not merely empty. */
  needsDefinition: boolean;
}

const IDENTIFIER = /^[A-Za-z_]\w*$/;
/** What the root `env:` can read and is the same there as in a step. Secrets stay as narrowly scoped as they were. */
const SAME_AT_ROOT =
  /^(inputs|vars)\b|^github\.(event(\.|$)|(head_|base_)?ref|repository|actor|sha|event_name|run_|server_url)/;

/** The names, in lower case, that the text in `node` may use as variables. */
function namesUsedIn(node: YamlNode | undefined): Set<string> {
  const names = new Set<string>();
  for (const scalar of scalarsIn(node)) {
    // The name of an output that is being written is no variable.
    const text = fillTemplate(scalar, ({ source }) => ` ${source.match(/\benv\W+\w+/gi)?.join(' ') ?? ''} `).replace(
      /(?:echo|printf) +["']?[\w-]+(?:=|<<)(?=.*GITHUB_OUTPUT)/g,
      '',
    );
    for (const [word] of text.matchAll(/\b[A-Za-z]\w*_\w+/g)) names.add(word.toLowerCase());
  }
  return names;
}

/** Hands out names within one step, or one workflow, so that all its fixes agree. */
class Names {
  private readonly byValue = new Map<string, string>();
  private readonly suffixes = new Map<string, number>();

  constructor(
    private readonly taken: Set<string>,
    private readonly isSetElsewhere: (name: string) => boolean,
  ) {}

  for(identity: string, base: string): string {
    return getOrCreate(this.byValue, identity, () => {
      for (let suffix = this.suffixes.get(base) ?? 0; ; suffix++) {
        const name = suffix === 0 ? base : `${base}_${suffix}`;
        if (this.taken.has(name.toLowerCase()) || this.isSetElsewhere(name)) continue;
        this.suffixes.set(base, suffix + 1);
        this.taken.add(name.toLowerCase());
        return name;
      }
    });
  }
}

/** The steps that write each name to `GITHUB_ENV`, by lower-case name, with `*` for a computed one. */
function exportersIn(project: Project, workflow: Workflow): Map<string, { step: Step }[]> {
  return project.memo(exportersIn, workflow, () =>
    groupBy(
      summaryOf(project, workflow).writes.filter(({ target }) => target === 'env'),
      ({ name = '*' }) => name.toLowerCase(),
    ),
  );
}

function isExportedBefore(project: Project, step: Step, name: string): boolean {
  const exporters = exportersIn(project, step.job.workflow).get(name.toLowerCase()) ?? [];
  return exporters.some((write) => write.step.job === step.job && write.step.index < step.index);
}

function stepNames(project: Project, step: Step): Names {
  const isSetElsewhere = (name: string): boolean =>
    envLayersOf(step).some((layer) => entryOf(layer, name)) ||
    entryOf(child(step.job.node, 'container', 'env'), name) !== undefined ||
    isExportedBefore(project, step, name);
  return project.memo(stepNames, step.node, () => new Names(namesUsedIn(step.node), isSetElsewhere));
}

function workflowNames(project: Project, workflow: Workflow): Names {
  return project.memo(workflowNames, workflow, () => {
    const layers = new Set(workflow.jobs.flatMap(({ steps }) => steps.flatMap(envLayersOf)));
    const declared = [...layers].flatMap(entriesOf).map(({ key }) => key.value.toLowerCase());
    return new Names(new Set([...namesUsedIn(workflow.root), ...declared]), () => false);
  });
}

/** A variable that is sure to hold the value when the script reads it. */
function existingVariable(project: Project, { step, script }: Wanted, identity: string): string | undefined {
  const layers = envLayersOf(step);
  const holders = (layer: YamlNode | undefined): Entry[] => {
    const byIdentity = (entry: Entry): string => {
      const sole = entry.value.kind === 'scalar' ? soleExpansion(entry.value) : undefined;
      return sole ? identityOf(sole.expression) : '';
    };
    return project.memo(existingVariable, layer, () => groupBy(entriesOf(layer), byIdentity)).get(identity) ?? [];
  };
  for (const [depth, layer] of layers.entries()) {
    if (layer?.kind === 'scalar' && !isNull(layer)) return undefined;
    for (const {
      key: { value: name },
    } of holders(layer)) {
      const shadowed = layers.slice(0, depth).some((nearer) => entryOf(nearer, name));
      const overwritten = depth > 0 && (isExportedBefore(project, step, name) || isExportedBefore(project, step, '*'));
      if (IDENTIFIER.test(name) && !isRunnerVariable(name) && !shadowed && !overwritten && !script.assigns(name))
        return name;
    }
  }
  return undefined;
}

/** A copy is written as text, and an unquoted 1.10 or True reaches the step as 1.1 or true. */
function survivesCopying(value: YamlNode): boolean {
  if (value.kind !== 'scalar' || isNull(value)) return false;
  const isRespelt =
    /^(True|TRUE|False|FALSE)$/.test(value.value) ||
    (!Number.isNaN(+value.value) && String(+value.value) !== value.value);
  return value.style !== 'plain' || !isRespelt;
}

function defineInStep(step: Step, field: Field): Operation {
  const { workflow } = step.job;
  const { node } = step;
  const entry = entryOf(node, 'env');
  if (!entry) {
    const code = (entryOf(node, step.run ? 'run' : 'with') ?? node.entries[0]) as Entry;
    const side = node.flow || (node.entries[0] !== code && startsItsLine(workflow, code)) ? 'before' : 'after';
    return { kind: 'add', mapping: node, field: { key: 'env', value: [field] }, side, neighbour: code };
  }
  const env = entry.value;
  if (isNull(env)) return { kind: 'replace', mapping: node, entry, value: [field] };
  if (env.kind !== 'mapping') throw new NoVariable("the step's env: is one expression, so nothing can be added to it");
  if (entry.alias) {
    if (env.entries.some(({ value }) => !survivesCopying(value)))
      throw new NoVariable("the step's env: is an alias that cannot be copied");
    const copy = env.entries.map(({ key, value }) => ({ key: key.value, value: textAt(value) ?? '' }));
    return { kind: 'replace', mapping: node, entry, value: [...copy, field] };
  }
  if (occurrencesOf(workflow.document, env) > occurrencesOf(workflow.document, node)) {
    throw new NoVariable("the step's env: is shared through an anchor, so a new variable would reach other steps");
  }
  return addLast(env, field);
}

/** Undefined where the root `env:` cannot take the variable. */
function rootDefiner(workflow: Workflow, expression: Expression): ((field: Field) => Operation) | undefined {
  const { root, document } = workflow;
  const entry = entryOf(root, 'env');
  const env = entry?.value;
  if (!root || workflow.kind === 'action' || !pathsIn(expression).every((path) => SAME_AT_ROOT.test(path)))
    return undefined;
  if (subexpressions(expression).some((part) => part.kind === 'call' && /^(fromjson|hashfiles)$/.test(part.name)))
    return undefined;
  if (!entry || !env) {
    return (field) => ({
      kind: 'add',
      mapping: root,
      field: { key: 'env', value: [field] },
      side: 'before',
      neighbour: entryOf(root, 'jobs'),
      spaced: true,
    });
  }
  if (isNull(env)) return (field) => ({ kind: 'replace', mapping: root, entry, value: [field] });
  return env.kind === 'mapping' && occurrencesOf(document, env) === 1 ? (field) => addLast(env, field) : undefined;
}

function parse(source: string): Expression {
  return scanExpansions(`\${{ ${source} }}`)[0]?.expression as Expression;
}

/** The name that a rewrite by hand should use. */
export function suggestedName(project: Project, step: Step, expression: Expression): string {
  return stepNames(project, step).for(identityOf(expression), conventionalName(expression));
}

/** The `X` of `env.X`. */
function envNameIn(expression: Expression): string | undefined {
  if (expression.kind !== 'path' || expression.base || expression.names.length !== 2) return undefined;
  return expression.names[0]?.toLowerCase() === 'env' ? expression.names[1] : undefined;
}

export function variableFor(project: Project, wanted: Wanted): Variable {
  const { step, script, source } = wanted;
  const expression = parse(source);
  const identity = identityOf(expression);
  const layers = envLayersOf(step);
  const envName = envNameIn(expression);
  let value = `\${{ ${oneLine(source)} }}`;

  if (envName && IDENTIFIER.test(envName) && !isRunnerVariable(envName)) {
    const spellings = layers.flatMap((layer) => entryOf(layer, envName)?.key.value ?? []);
    const declared = spellings.includes(envName) ? envName : spellings[0];
    const name = declared ?? envName;
    if (!script.assigns(name) && (declared || !wanted.needsDefinition)) return { name };
    if (!script.assigns(name)) return { name, definition: defineInStep(step, { key: name, value }) };
  }
  // In a step's env:, the env context does not yet hold the step's own variables.
  const readsOwn = pathsIn(expression).some(
    (path) => /^env(\.|$)/.test(path) && (/^env(\.\*)?$/.test(path) ? layers[0] : entryOf(layers[0], path.slice(4))),
  );
  if (readsOwn) {
    const own = envName && scalarAt(layers[0], envName);
    if (!own) throw new NoVariable("the expression reads the step's own env:, which a new entry there cannot see");
    value = own.value;
  } else {
    const existing = existingVariable(project, wanted, identity);
    if (existing) return { name: existing };
  }

  const { workflow } = step.job;
  const defineAtRoot = project.settings.envScope === 'workflow' ? rootDefiner(workflow, expression) : undefined;
  const names = project.settings.envScope === 'workflow' ? workflowNames(project, workflow) : stepNames(project, step);
  const field = { key: names.for(identity, conventionalName(expression)), value };
  const mayThrow = subexpressions(expression).some((part) => part.kind === 'call' && part.name === 'fromjson');
  const caveat =
    mayThrow && entryOf(step.node, 'if')
      ? 'env: is evaluated before if:, so fromJSON can now fail a step that would have been skipped'
      : undefined;
  return { name: field.key, definition: defineAtRoot ? defineAtRoot(field) : defineInStep(step, field), caveat };
}
