// What a rewrite needs to know about the value of one expression.
import type { HoleTraits, Kind } from '../script/script.js';
import type { Taint } from '../taint/taint.js';
import { envLayersOf } from '../workflow/context.js';
import { alternativesOf, dottedPath, identityOf } from '../workflow/expression.js';
import type { Job, Step } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { isRunByBash } from '../workflow/shell.js';
import type { Expansion } from '../workflow/template.js';
import { textAt } from '../workflow/yaml/tree.js';
import { evidenceFor, EXPRESSION, valuesShown } from './input-evidence.js';
import type { InputEvidence } from './input-evidence.js';
import { kindOf, syntaxInvitedBy, widestKind } from './value-kinds.js';

const SEVERAL_LINES = /body|message|description|notes|summary|text/i;
const INPUT = /^(?:github\.event\.)?inputs\.([^.]+)$/;
const PLAIN_PATH = /^[\w./][\w./@+-]*$/;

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

const withoutExpressions = (values: readonly string[]): string =>
  values.map((value) => value.replaceAll(EXPRESSION, '').trim()).join('');

/** The last name of each context access that can be the value, as it is spelt. */
function namesIn({ expression }: Expansion): string[] {
  return alternativesOf(expression).flatMap((each) => (each.kind === 'path' ? (each.names.at(-1) ?? []) : []));
}

/** A variable or output may be made of an input and more, so its own name counts first, and alone after a script. */
function kindOfHole(expansion: Expansion, { flows }: Taint, inputs: readonly InputEvidence[], isDirect: boolean): Kind {
  const ofInputs = widestKind(inputs.map((input) => kindOf(input.name, input.description, valuesShown(input))));
  const own = widestKind(namesIn(expansion).map((name) => kindOf(name, '', [])));
  // Arguments that a script has put together may have quotes in them, for the shell to read.
  if (flows.some(({ hasUnseenText }) => hasUnseenText)) return own === 'list' ? 'unknown' : own;
  if (isDirect || ofInputs === 'list') return ofInputs;
  const isPassedOn = inputs.length === 1 && !flows.some(({ reshaped }) => reshaped);
  return own === 'unknown' && isPassedOn && ofInputs !== 'boolean' ? ofInputs : own;
}

export function traitsOf(project: Project, step: Step, expansion: Expansion, value: Taint): HoleTraits {
  const { job } = step;
  const { flows, mayBeAbsent } = value;
  const shape = isJsonResult(project, job, expansion) ? 'json' : value.shape;
  const names = new Set(shape.startsWith('json') ? [] : flows.flatMap(({ origin }) => INPUT.exec(origin)?.[1] ?? []));
  const inputs = [...names].map((name) => evidenceFor(project, job.workflow, name));
  const paths = alternativesOf(expansion.expression).map((each) => dottedPath(each) ?? '');
  const variables = paths.flatMap((path) => /^env\.(.+)/.exec(path)?.[1] ?? []);
  const declared = variables.flatMap((name) => envLayersOf(step).flatMap((layer) => textAt(layer, name) ?? []));
  const shown = inputs.flatMap(valuesShown);
  const literals = shown.filter((text) => text !== '' && !text.includes(EXPRESSION));
  // What local callers write in an input, such as `$HOME` or quotes, has so far been this script's syntax.
  const authorText = value.authorText + withoutExpressions(inputs.flatMap(({ passed }) => passed));
  const hasFallback = paths.length > 1 && !mayBeAbsent && !INPUT.test(paths.at(-1) ?? '');
  return {
    shape: shape === 'plain' && /[$`\\"'!]/.test(authorText) ? 'text' : shape,
    authorText,
    mayBeAbsent,
    identity: identityOf(expansion.expression),
    nameWords: namesIn(expansion).flatMap((name) => name.toLowerCase().split(/[^a-z]+/)),
    kind: kindOfHole(
      expansion,
      value,
      inputs,
      paths.some((path) => INPUT.test(path)),
    ),
    mayHaveLines: flows.some(({ origin }) => SEVERAL_LINES.test(origin)),
    isComment: flows.some(({ origin }) => origin.endsWith('comment.body')),
    mayBeEmpty: !hasFallback && (inputs.some(({ isOptional }) => isOptional) || shown.includes('')),
    mayEndInLineBreak: [...shown, ...declared].some((text) => text.endsWith('\n')),
    isShownPlain: literals.length > 0 && literals.every((text) => PLAIN_PATH.test(text)),
    documentedText: inputs
      .map(({ description, documented }) => syntaxInvitedBy(description) + withoutExpressions(documented))
      .join(''),
    escaping: flows.find(({ escaping }) => escaping)?.escaping,
    runsInBash: isRunByBash(step),
  };
}
