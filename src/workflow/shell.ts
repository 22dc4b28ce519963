import { getOrCreate, lookUp, uniqueBy } from '../collections.js';
import { joinTexts, knownText, WHOLLY_UNKNOWN, wordsOf } from '../text/partly-known.js';
import type { PartlyKnown } from '../text/partly-known.js';
import { choicesOf, matrixValues } from './context.js';
import { alternativesOf, dottedPath } from './expression.js';
import type { Expression } from './expression.js';
import { outcomeOf } from './known-outcome.js';
import type { Facts } from './known-outcome.js';
import type { Job, Step } from './model.js';
import { conditionsIn, expansionsIn, soleExpansion } from './template.js';
import { child, isNull, itemsOf, scalarAt, scalarsIn } from './yaml/tree.js';
import type { Scalar, YamlNode } from './yaml/tree.js';

/** `bash` covers sh too. `other` is a program whose language wf-hook does not know. */
export type Language = 'bash' | 'powershell' | 'python' | 'javascript' | 'cmd' | 'other';

const PROGRAMS: Record<string, Language> = {
  bash: 'bash',
  sh: 'bash',
  dash: 'bash',
  ash: 'bash',
  msys2: 'bash',
  pwsh: 'powershell',
  powershell: 'powershell',
  python: 'python',
  node: 'javascript',
  cmd: 'cmd',
};

const MAX_COMBINATIONS = 256;
const WINDOWS = /windows|(^|[^a-z])win(32|64|\d*)([^a-z]|$)/i;
const UNIX = /ubuntu|linux|macos|darwin|debian|(^|[^a-z])(osx|mac)([^a-z]|$)/i;

function expressionTexts(job: Job, expression: Expression, depth: number): PartlyKnown[] {
  return alternativesOf(expression).flatMap((alternative): PartlyKnown[] => {
    if (alternative.kind === 'literal') return [[alternative.text]];
    if (alternative.kind === 'call' && ['format', 'fromjson'].includes(alternative.name)) {
      const operands = alternative.operands.map((operand) => expressionTexts(job, operand, depth));
      return operands.reduce<PartlyKnown[]>((texts, more) => combine(texts, more, ' '), [['']]);
    }
    const path = dottedPath(alternative) ?? '';
    const values = path.startsWith('matrix.') && depth < 2 ? matrixValues(job, path.split('.').slice(1)) : undefined;
    return (
      values?.flatMap(({ node }) => nodeTexts(job, node, depth + 1)) ??
      choicesOf(job.workflow, path)?.map((choice) => [choice]) ?? [WHOLLY_UNKNOWN]
    );
  });
}

function combine(heads: PartlyKnown[], tails: PartlyKnown[], separator = ''): PartlyKnown[] {
  if (heads.length * tails.length > MAX_COMBINATIONS) return [WHOLLY_UNKNOWN];
  const joined = heads.flatMap((head) => tails.map((tail) => joinTexts(head, separator, tail)));
  return joined.length > 1 ? uniqueBy(joined, (text) => JSON.stringify(text)) : joined;
}

/** Every text that a value can take across the matrix. A list of labels becomes one text. */
function nodeTexts(job: Job, node: YamlNode, depth = 0): PartlyKnown[] {
  if (node.kind !== 'scalar') {
    return scalarsIn(node).reduce<PartlyKnown[]>(
      (texts, item) => combine(texts, nodeTexts(job, item, depth), ' '),
      [['']],
    );
  }
  let texts: PartlyKnown[] = [['']];
  let copied = 0;
  for (const { start, end, expression } of expansionsIn(node)) {
    const values = expressionTexts(job, expression, depth);
    texts = combine(texts, values.length > 0 ? values : [WHOLLY_UNKNOWN], node.value.slice(copied, start));
    copied = end;
  }
  return combine(texts, [[node.value.slice(copied)]]);
}

/** Undefined unless all that follows the program's folder is known. */
function programName(word: PartlyKnown): string | undefined {
  const end = word.at(-1) ?? '';
  const isKnown = knownText(word) !== undefined || /[/\\]/.test(end);
  return isKnown ? end.replace(/^.*[/\\]|\.exe$/gi, '').toLowerCase() : undefined;
}

function languageOfCommand(command: PartlyKnown): Language {
  const [first, second] = wordsOf(command).map(programName);
  const program = first === 'env' ? second : first;
  if (program === undefined) return 'other';
  return lookUp(PROGRAMS, program.replace(/^python[\d.]*$/, 'python')) ?? 'other';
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

function systemsOf(labels: PartlyKnown): ('linux' | 'macos' | 'windows')[] {
  if (labels.some((known) => WINDOWS.test(known))) return ['windows'];
  return labels.some((known) => UNIX.test(known)) ? ['linux', 'macos'] : ['linux', 'macos', 'windows'];
}

function runnersOf(job: Job): Runner[] {
  const inContainer = itemsOf(child(job.node, 'container')).some(
    (container) =>
      container.kind === 'mapping' ||
      nodeTexts(job, container).every((image) => image.some((known) => /\S/.test(known))),
  );
  const runsOn = child(job.node, 'runs-on');
  const hasLabels = runsOn !== undefined && !isNull(runsOn);
  // Without runs-on the job cannot run at all yet, so no behaviour is at stake.
  if (inContainer || (!hasLabels && job.workflow.kind !== 'action')) return [{ language: 'bash', facts: new Map() }];

  const chosenBy = runsOn?.kind === 'scalar' ? dottedPath(soleExpansion(runsOn)?.expression) : undefined;
  return (hasLabels ? nodeTexts(job, runsOn) : [WHOLLY_UNKNOWN]).flatMap((labels) =>
    systemsOf(labels).map((system): Runner => {
      const facts = new Map<string, string>([['runner.os', system]]);
      const label = knownText(labels);
      if (chosenBy && label && /^[\w.-]+$/.test(label)) facts.set(chosenBy, label);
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

function shellOf({ node, job }: Step): Scalar | undefined {
  const defaults = job.workflow.kind === 'action' ? [] : [job.node, job.workflow.root];
  return [scalarAt(node, 'shell'), ...defaults.map((each) => scalarAt(each, 'defaults', 'run', 'shell'))].find(Boolean);
}

/** Whether the shell is started with an option that makes reading an unset variable an error. */
export function shellFailsOnUnset(step: Step): boolean {
  return /\s-[a-z]*u|nounset/.test(shellOf(step)?.value ?? '');
}

/** Every language that a step's `run:` may be read in. */
export function runLanguages(step: Step): Language[] {
  const shell = shellOf(step);
  return shell ? languagesOfShell(step.job, shell) : defaultLanguages(step);
}
