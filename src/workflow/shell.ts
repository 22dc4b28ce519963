import { getOrCreate, uniqueBy } from '../collections.js';
import { programName } from '../programs/arguments.js';
import { programNamed } from '../programs/catalogue.js';
import type { Language } from '../programs/program.js';
import { knownText, outlineOf, split, trimmed } from '../value/text.js';
import { concat, isKnown, keyOf, UNKNOWN } from '../value/value.js';
import type { Value } from '../value/value.js';
import { choicesOf, matrixValues } from './context.js';
import { alternativesOf, dottedPath } from './expression.js';
import type { Expression } from './expression.js';
import { outcomeOf } from './known-outcome.js';
import type { Facts } from './known-outcome.js';
import type { Job, Step } from './model.js';
import { onlyLanguageOf } from './shell-signs.js';
import { conditionsIn, expansionsIn, soleExpansion } from './template.js';
import { child, isNull, itemsOf, scalarAt, scalarsIn } from './yaml/tree.js';
import type { Scalar, YamlNode } from './yaml/tree.js';

const PLAIN_SHELL_WORD =
  /^([-+][\w-]+|pipefail|errexit|nounset|xtrace|igncr|\w+glob|globstar|inherit_errexit|bypass|unrestricted|remotesigned|"?[.&]|["']*\{0\}["']*)$/i;
const MAX_COMBINATIONS = 256;
const WINDOWS = /windows|(^|[^a-z])win(32|64|\d*)([^a-z]|$)/i;
const UNIX = /ubuntu|linux|macos|darwin|debian|(^|[^a-z])(osx|mac)([^a-z]|$)/i;

function expressionTexts(job: Job, expression: Expression, depth: number): Value[] {
  return alternativesOf(expression).flatMap((alternative): Value[] => {
    if (alternative.kind === 'literal') return [alternative.text];
    if (alternative.kind === 'call' && ['format', 'fromjson'].includes(alternative.name)) {
      const operands = alternative.operands.map((operand) => expressionTexts(job, operand, depth));
      return operands.reduce<Value[]>((texts, more) => combine(texts, more, ' '), ['']);
    }
    const path = dottedPath(alternative) ?? '';
    const values = path.startsWith('matrix.') && depth < 2 ? matrixValues(job, path.split('.').slice(1)) : undefined;
    return values?.flatMap(({ node }) => nodeTexts(job, node, depth + 1)) ?? choicesOf(job.workflow, path) ?? [UNKNOWN];
  });
}

function combine(heads: Value[], tails: Value[], separator = ''): Value[] {
  if (heads.length * tails.length > MAX_COMBINATIONS) return [UNKNOWN];
  const joined = heads.flatMap((head) => tails.map((tail) => concat(head, separator, tail)));
  return joined.length > 1 ? uniqueBy(joined, keyOf) : joined;
}

/** Every text that a value can take across the matrix. A list of labels becomes one text. */
function nodeTexts(job: Job, node: YamlNode, depth = 0): Value[] {
  if (node.kind !== 'scalar') {
    return scalarsIn(node).reduce<Value[]>((texts, item) => combine(texts, nodeTexts(job, item, depth), ' '), ['']);
  }
  let texts: Value[] = [''];
  let copied = 0;
  for (const { start, end, expression } of expansionsIn(node)) {
    const values = expressionTexts(job, expression, depth);
    texts = combine(texts, values.length > 0 ? values : [UNKNOWN], node.value.slice(copied, start));
    copied = end;
  }
  return combine(texts, [node.value.slice(copied)]);
}

function languageOfCommand(command: Value): Language {
  const [first, second] = split(trimmed(command), /\s+/).map((word) => programName(word)?.toLowerCase());
  const program = first === 'env' ? second : first;
  if (program === 'cmd') return 'cmd';
  if (program === 'msys2' || program === 'ash') return 'bash';
  const { language = 'other', rewritable } = programNamed(program ?? '').interpreter ?? {};
  // A fix for bash or Node may not suit a relative such as fish or Deno.
  return rewritable || language === 'powershell' ? language : 'other';
}

/** The languages that a `shell:` value can name. */
export function languagesOfShell(job: Job, shell: Scalar): Language[] {
  return [...new Set(nodeTexts(job, shell).map(languageOfCommand))];
}

/** One runner that a job may get. */
interface Runner {
  language: Language;
  /** What expressions such as `runner.os` give there. */
  facts: Facts;
}

const jobRunners = new WeakMap<Job, Runner[]>();

/** The label that the runner gives itself beats any that merely mentions a system, such as `windows-cross`. */
export function systemsNamedBy(labels: string): ('linux' | 'macos' | 'windows')[] {
  const has = (label: string): boolean =>
    labels
      .toLowerCase()
      .split(/[\s,"'[\]]+/)
      .includes(label);
  const isUnix = (has('linux') || has('macos')) && !has('windows');
  if (!isUnix && WINDOWS.test(labels)) return ['windows'];
  return UNIX.test(labels) ? ['linux', 'macos'] : ['linux', 'macos', 'windows'];
}

function runnersOf(job: Job): Runner[] {
  const inContainer = itemsOf(child(job.node, 'container')).some(
    (container) =>
      container.kind === 'mapping' || nodeTexts(job, container).every((image) => /\S/.test(knownText(image))),
  );
  const runsOn = child(job.node, 'runs-on');
  const hasLabels = runsOn !== undefined && !isNull(runsOn);
  // Without runs-on the job cannot run at all yet, so no behaviour is at stake.
  if (inContainer || (!hasLabels && job.workflow.kind !== 'action')) return [{ language: 'bash', facts: new Map() }];

  const chosenBy = runsOn?.kind === 'scalar' ? dottedPath(soleExpansion(runsOn)?.expression) : undefined;
  return (hasLabels ? nodeTexts(job, runsOn) : [UNKNOWN]).flatMap((labels) =>
    systemsNamedBy(outlineOf(labels)).map((system): Runner => {
      const facts = new Map<string, string>([['runner.os', system]]);
      if (chosenBy && isKnown(labels) && /^[\w.-]+$/.test(labels)) facts.set(chosenBy, labels);
      return { language: system === 'windows' ? 'powershell' : 'bash', facts };
    }),
  );
}

/** The languages of the shell that the runner picks when none is named. */
export function defaultLanguages(step: Step): Language[] {
  const runners = getOrCreate(jobRunners, step.job, () => runnersOf(step.job));
  const languagesOf = (some: Runner[]): Language[] => [...new Set(some.map(({ language }) => language))];
  const possible = languagesOf(runners);
  const condition = possible.length > 1 ? scalarAt(step.node, 'if') : undefined;
  // Text beside the braces makes a condition a string, which always holds.
  const [test] = condition?.value.includes('${{') && !soleExpansion(condition) ? [] : conditionsIn(condition);
  const allowed = test ? runners.filter(({ facts }) => outcomeOf(test, facts) !== false) : [];
  return allowed.length > 0 ? languagesOf(allowed) : possible;
}

export function shellOf({ node, job }: Step): Scalar | undefined {
  const defaults = job.workflow.kind === 'action' ? [] : [job.node, job.workflow.root];
  return [scalarAt(node, 'shell'), ...defaults.map((each) => scalarAt(each, 'defaults', 'run', 'shell'))].find(Boolean);
}

/** Whether the shell is started with an option that makes reading an unset variable an error. */
export function shellFailsOnUnset(step: Step): boolean {
  return /\s-[a-z]*u|nounset/.test(shellOf(step)?.value ?? '');
}

/** Whether `shell:` has more in it than an interpreter, its options and the script's file. */
export function isWrappedShell(step: Step): boolean {
  const shell = shellOf(step);
  const isPlain = (command: Value): boolean => {
    const [, ...words] = outlineOf(command)
      .trim()
      .replace(/^\S*\benv +(\w+=\S* +)*/, '')
      .split(/\s+/);
    return words.every((word) => PLAIN_SHELL_WORD.test(word));
  };
  return shell !== undefined && !nodeTexts(step.job, shell).every(isPlain);
}

/** In a container, the runner's default is `sh`. */
export function isRunByBash(step: Step): boolean {
  const shell = shellOf(step);
  return shell ? /^\S*\bbash\b/.test(shell.value) : child(step.job.node, 'container') === undefined;
}

const jobLanguages = new WeakMap<Job, Language | undefined>();

/** A job that always runs a script which works in one language alone can only ever succeed with that one. */
function onlyLanguageOfJob(job: Job): Language | undefined {
  return getOrCreate(jobLanguages, job, () => {
    const certain = job.steps.filter(
      (step) => !shellOf(step) && !child(step.node, 'if') && !child(step.node, 'continue-on-error'),
    );
    const [only, other] = new Set(certain.flatMap(({ run }) => (run && onlyLanguageOf(run)) ?? []));
    return other ? undefined : only;
  });
}

/** Every language that a step's `run:` may be read in. */
export function runLanguages(step: Step): Language[] {
  const shell = shellOf(step);
  if (shell) return languagesOfShell(step.job, shell);
  const possible = defaultLanguages(step);
  const only = possible.length > 1 && step.run ? (onlyLanguageOf(step.run) ?? onlyLanguageOfJob(step.job)) : undefined;
  return only ? [only] : possible;
}
