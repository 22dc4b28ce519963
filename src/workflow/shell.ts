import { getOrCreate, lookUp } from '../collections.js';
import { choicesOf, matrixValues } from './context.js';
import { alternativesOf, dottedPath } from './expression.js';
import type { Expression } from './expression.js';
import type { Job, Step } from './model.js';
import { expansionsIn, conditionsIn } from './template.js';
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

/** Stands for text that only a run can tell. */
const UNKNOWN = '\0';
const MAX_COMBINATIONS = 256;
const EITHER: Language[] = ['bash', 'powershell'];
const WINDOWS = /windows|(^|[^a-z])win(32|64|\d*)([^a-z]|$)/i;
const UNIX = /ubuntu|linux|macos|darwin|debian|(^|[^a-z])(osx|mac)([^a-z]|$)/i;

function expressionTexts(job: Job, expression: Expression, depth: number): string[] {
  return alternativesOf(expression).flatMap((alternative) => {
    if (alternative.kind === 'literal') return [alternative.text];
    if (alternative.kind === 'call' && ['format', 'fromjson'].includes(alternative.name)) {
      const operands = alternative.operands.map((operand) => expressionTexts(job, operand, depth));
      return operands.reduce((texts, more) => combine(texts, more, ' '), ['']);
    }
    const path = dottedPath(alternative) ?? '';
    const values = path.startsWith('matrix.') && depth < 2 ? matrixValues(job, path.split('.').slice(1)) : undefined;
    return values?.flatMap(({ node }) => nodeTexts(job, node, depth + 1)) ?? choicesOf(job.workflow, path) ?? [UNKNOWN];
  });
}

function combine(heads: string[], tails: string[], separator = ''): string[] {
  if (heads.length * tails.length > MAX_COMBINATIONS) return [UNKNOWN];
  return [...new Set(heads.flatMap((head) => tails.map((tail) => head + separator + tail)))];
}

/** Every text that a value can take across the matrix. A list of labels becomes one text. */
function nodeTexts(job: Job, node: YamlNode, depth = 0): string[] {
  if (node.kind !== 'scalar') {
    return scalarsIn(node).reduce((texts, item) => combine(texts, nodeTexts(job, item, depth), ' '), ['']);
  }
  let texts = [''];
  let copied = 0;
  for (const { start, end, expression } of expansionsIn(node)) {
    const values = expressionTexts(job, expression, depth);
    texts = combine(texts, values.length > 0 ? values : [UNKNOWN], node.value.slice(copied, start));
    copied = end;
  }
  return combine(texts, [node.value.slice(copied)]);
}

function languageOfCommand(command: string): Language {
  const words = command.trim().split(/\s+/);
  const [first = '', ...rest] = words.map((word) => word.replace(/^.*[/\\]|\.exe$/gi, '').toLowerCase());
  const program = first === 'env' ? (rest[0] ?? '') : first;
  return lookUp(PROGRAMS, program.replace(/^python[\d.]*$/, 'python')) ?? 'other';
}

/** The languages that a `shell:` value can name. */
export function languagesOfShell(job: Job, shell: Scalar): Language[] {
  return [...new Set(nodeTexts(job, shell).map(languageOfCommand))];
}

/** What an `if:` such as `runner.os == 'Linux'` leaves possible. */
function languagesAllowedBy(condition: Expression): Language[] {
  if (condition.kind === 'and') {
    return EITHER.filter((language) => condition.operands.every((part) => languagesAllowedBy(part).includes(language)));
  }
  if (condition.kind === 'or') return condition.operands.flatMap(languagesAllowedBy);
  if (condition.kind !== 'test' && condition.kind !== 'call') return EITHER;
  const subject = condition.operands.map(dottedPath).find(Boolean);
  const literal = condition.operands.find((operand) => operand.kind === 'literal')?.text ?? '';
  if (subject !== 'runner.os' || condition.kind !== 'test') return EITHER;
  if (condition.operator === '==') return /^windows$/i.test(literal) ? ['powershell'] : ['bash'];
  return condition.operator === '!=' && /^windows$/i.test(literal) ? ['bash'] : EITHER;
}

const runnerDefaults = new WeakMap<Job, Language[]>();

function runnerLanguages(job: Job): Language[] {
  const inContainer = itemsOf(child(job.node, 'container')).some(
    (container) => container.kind === 'mapping' || nodeTexts(job, container).every((image) => /[^\s\0]/.test(image)),
  );
  if (inContainer) return ['bash'];
  const runsOn = child(job.node, 'runs-on');
  if (job.workflow.kind === 'action') return EITHER;
  // Without runs-on the job cannot run at all yet, so no behaviour is at stake.
  if (!runsOn || isNull(runsOn)) return ['bash'];
  return nodeTexts(job, runsOn).flatMap((labels) =>
    WINDOWS.test(labels) ? ['powershell' as const] : UNIX.test(labels) ? ['bash' as const] : EITHER,
  );
}

/** The languages of the shell that the runner picks when none is named. */
export function defaultLanguages(step: Step): Language[] {
  const { job } = step;
  const possible = [...new Set(getOrCreate(runnerDefaults, job, () => runnerLanguages(job)))];
  const conditions = possible.length > 1 ? conditionsIn(scalarAt(step.node, 'if')) : [];
  const [condition] = conditions;
  if (!condition || conditions.length > 1) return possible;
  const allowed = possible.filter((language) => languagesAllowedBy(condition).includes(language));
  return allowed.length > 0 ? allowed : possible;
}

/** Every language that a step's `run:` may be read in. */
export function runLanguages(step: Step): Language[] {
  const { job } = step;
  const defaults = job.workflow.kind === 'action' ? [] : [job.node, job.workflow.root];
  const shells = [scalarAt(step.node, 'shell'), ...defaults.map((node) => scalarAt(node, 'defaults', 'run', 'shell'))];
  const shell = shells.find(Boolean);
  return shell ? languagesOfShell(job, shell) : defaultLanguages(step);
}
