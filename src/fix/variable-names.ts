// What a person would call the variable that holds an expression's value.
import { byName } from '../collections.js';
import { alternativesOf, subexpressions } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import { isReadByTools } from './tool-variables.js';

type Spelling = [pattern: RegExp, replacement: string];

const CONVENTIONS: Spelling[] = [
  [/^github\.event\.inputs\./, 'inputs.'],
  [/^github\.event\.commits\.0\./, 'first.commit.'],
  [/^github\.event\.commits\.(\d+)\./, 'commit.$1.'],
  [/^github\.event\.head_commit\./, 'commit.'],
  [/^github\.event(\.ref)?$/, 'event$1'],
  [/^github\.(event\.)?/, ''],
  [/^pull_request\b/, 'pr'],
  [/^client_payload\b/, 'payload'],
  [/^ref$/, 'full_ref'],
  [/^github$/, 'context'],
];

/** Longer ways to say the same, for when the conventional name is taken. */
const FULLER: Spelling[] = [
  [/^github\.(head_ref|base_ref)$/, 'pr.$1'],
  [/^github\.event\.(pull_request|head_commit|client_payload)\b/, '$1'],
  [/^github\.(event\.(?!inputs\b))/, '$1'],
  [/^github\.(?!event\b)/, 'current.'],
];

/** Verbs that start a step's id, each with the word that describes its result. */
const VERBS = byName([
  ['DETERMINE RESOLVE DECIDE CHOOSE SELECT PICK LOOKUP', 'RESOLVED'],
  ['COMPUTE CALCULATE CALC DERIVE', 'COMPUTED'],
  ['GENERATE GEN CREATE MAKE RENDER', 'GENERATED'],
  ['DETECT DISCOVER IDENTIFY FIND', 'DETECTED'],
  ['FETCH RETRIEVE DOWNLOAD', 'FETCHED'],
  ['EXTRACT', 'EXTRACTED'],
  ['PARSE', 'PARSED'],
  ['PREPARE PREP', 'PREPARED'],
  ['READ', 'READ'],
  ['GET SET SETUP CHECK VALIDATE VERIFY LOAD PULL COLLECT GATHER GRAB CAPTURE DEFINE SAVE STORE', 'OUTPUT'],
]);

const wordsOf = (text: string): string[] => text.toUpperCase().match(/[A-Z0-9]+/g) ?? [];

/** The operand that the value is named after: `a` in `a || 'b'`. */
function mainOf(expression: Expression): Expression {
  return alternativesOf(expression).find(({ kind }) => kind !== 'literal') ?? expression;
}

/** In lower case, as in `steps.meta.outputs.image_name`. */
function pathOf(main: Expression): string {
  const paths = subexpressions(main).filter((part) => part.kind === 'path');
  const names = [
    ...(paths.find(({ base }) => !base)?.names ?? ['value']),
    ...(main.kind === 'path' && main.base ? main.names : []),
  ];
  // Names that people choose may be in camel case. GitHub's own are not, however they are spelled.
  const isGithubs = /^github$/i.test(names[0] ?? '') && !names.some((name) => /^(inputs|client_payload)$/i.test(name));
  return (isGithubs ? names.join('.') : names.join('.').replace(/([a-z])([A-Z])/g, '$1_$2')).toLowerCase();
}

/** A step called changed-files has an output called all_changed_files, and one called filenames has names. */
function withoutRepeats(id: readonly string[], output: readonly string[]): string[] {
  const own = id.filter((word) => !output.includes(word));
  const [first = '', ...rest] = output;
  const isSaid = first.length > 3 && own.at(-1)?.endsWith(first);
  return [...own, ...(isSaid ? rest : output)];
}

/** An output is named for what it is, and not for what its step does. */
function outputNames(id: string, output: string, context: string): string[] {
  const [first = '', ...rest] = wordsOf(id);
  const result = /^(pull.request|check.(run|suite))/.test(id) ? undefined : VERBS.get(first);
  const thing = withoutRepeats(result ? rest : wordsOf(id), wordsOf(output)).join('_');
  const source = context === 'steps' ? 'STEP' : 'JOB';
  return [thing, `${result ?? 'OUTPUT'}_${thing}`, `${source}_${thing}`, `${source}_${id}_${output}`];
}

/** The best first. */
function namesOfPath(path: string): string[] {
  const [, context = '', id, output = ''] = /^(steps|needs)\.([^.]+)\.outputs\.(.+)/.exec(path) ?? [];
  if (id) return outputNames(id, output, context);
  return [
    CONVENTIONS.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), path),
    ...FULLER.flatMap(([pattern, replacement]) => (pattern.test(path) ? path.replace(pattern, replacement) : [])),
  ];
}

/** `format('--config-dir={0}', x)` is an option, and no longer `x`. */
function optionNames(main: Expression, path: string): string[] {
  const template = main.kind === 'call' && main.name === 'format' ? main.operands[0] : undefined;
  const option = template?.kind === 'literal' ? /^\s*--(\w[\w-]*)/.exec(template.text)?.[1] : undefined;
  return option ? [`${path.startsWith('inputs.') ? 'inputs_' : ''}${option}_option`] : [];
}

/** What sets the expression apart from the plain value that it is named after. */
function distinctionOf(expression: Expression, main: Expression): string | undefined {
  if (expression.kind === 'or') return 'OR_DEFAULT';
  if (main.kind !== 'call') return undefined;
  return main.name === 'format' ? 'FORMATTED' : main.name === 'join' ? 'LIST' : undefined;
}

/** Names for the variable, such as `PR_HEAD_REF`, the best first. There is always one, and no known tool reads any. */
export function namesFor(expression: Expression): string[] {
  const main = mainOf(expression);
  const path = pathOf(main);
  const ending = main.kind === 'call' && main.name === 'tojson' ? '_JSON' : '';
  const spelt = [...optionNames(main, path), ...namesOfPath(path)].map((name) => wordsOf(name + ending).join('_'));
  const usable = spelt.filter((name) => /^[A-Z]/.test(name) && !isReadByTools(name));
  const [best = `VALUE_${spelt[0]}`, ...others] = usable;
  const distinction = distinctionOf(expression, main);
  return [best, ...(distinction ? [`${best}_${distinction}`] : []), ...others, `${best}_VALUE`];
}
