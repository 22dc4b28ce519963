// Carries a fix of the staged text over to the work-tree file, which may have other line endings and edits of its own.
import { InvalidFile } from '../errors.js';
import { BOM, splitLines } from '../text/lines.js';
import type { Workflow } from '../workflow/model.js';
import { readWorkflow } from '../workflow/read.js';
import { runLanguages } from '../workflow/shell.js';
import { entriesOf } from '../workflow/yaml/tree.js';
import type { YamlNode } from '../workflow/yaml/tree.js';
import { diffLines, endOf } from './line-changes.js';
import type { FileChange, LineChange } from './line-changes.js';

const withoutEnding = (line: string): string => line.replace(/\r?\n$/, '');
const withoutBom = (text: string): string => (text.startsWith(BOM) ? text.slice(1) : text);
const linesOf = (text: string): string[] => splitLines(withoutBom(text));
const endingOf = (line: string | undefined): string => /\r?\n$/.exec(line ?? '')?.[0] ?? '';

function touchSameLines(a: LineChange, b: LineChange): boolean {
  const bothInsertHere = a.line === b.line && a.removed.length + b.removed.length === 0;
  return bothInsertHere || (a.line < endOf(b) && b.line < endOf(a));
}

/** The line ending in use at a line. Only a file's last line has none. */
function endingAt(lines: readonly string[], at: number): string {
  return endingOf(lines[at]) || endingOf(lines[at - 1]) || endingOf(lines[at - 2]) || '\n';
}

/** Applies `fixes` of `base` to `edited`. Undefined if the edits touch the same lines. */
function mergeLines(base: string, fixes: readonly LineChange[], edited: string): string | undefined {
  const [baseLines, lines] = [linesOf(base), linesOf(edited)];
  const edits = diffLines(baseLines, lines, withoutEnding);
  const merged: string[] = [];
  let copied = 0;
  const copyUpTo = (end: number): void => {
    for (const line of lines.slice(copied, end)) merged.push(line);
  };

  for (const fix of fixes) {
    if (edits.some((edit) => touchSameLines(edit, fix))) return undefined;
    const earlier = edits.filter((edit) => endOf(edit) <= fix.line);
    const at = earlier.reduce((line, edit) => line + edit.added.length - edit.removed.length, fix.line);
    const ending = endingAt(lines, at);
    const converted = ending !== endingAt(baseLines, fix.line);
    copyUpTo(at);
    for (const line of linesOf(fix.added.join(''))) merged.push(converted ? withoutEnding(line) + ending : line);
    copied = at + fix.removed.length;
  }
  copyUpTo(lines.length);

  // Either side may have moved the first or last line. The file on disk decides how the text starts and ends.
  const body = merged.map((line, at) => {
    const isUnended = at === merged.length - 1 && !edited.endsWith('\n');
    return withoutEnding(line) + (isUnended ? '' : endingAt(merged, at));
  });
  return (edited.startsWith(BOM) ? BOM : '') + body.join('');
}

function readIfValid(path: string, text: string): Workflow | undefined {
  try {
    return readWorkflow(path, text);
  } catch (error) {
    if (error instanceof InvalidFile) return undefined;
    throw error;
  }
}

function dataOf(node: YamlNode): unknown {
  if (node.kind === 'scalar') return node.value;
  if (node.kind === 'sequence') return node.items.map(dataOf);
  return node.entries.map(({ key, value }) => [key.value, dataOf(value)]);
}

/** The keys, other than those that hold jobs and steps, whose values differ. */
function changedKeys(before: YamlNode | undefined, after: YamlNode | undefined): string[] {
  const valuesOf = (node: YamlNode | undefined): Map<string, string> => {
    const own = entriesOf(node).filter(({ key }) => !/^(jobs|steps|runs)$/i.test(key.value));
    return new Map(own.map(({ key, value }) => [key.value, JSON.stringify(dataOf(value))]));
  };
  const [was, is] = [valuesOf(before), valuesOf(after)];
  return [...new Set([...was.keys(), ...is.keys()])].filter((key) => was.get(key) !== is.get(key)).sort();
}

/** Which keys change together in the root, a job or a step, and the language that a changed step is in. */
function outline(before: Workflow, after: Workflow): string {
  const parts: string[] = [];
  const note = (place: string, keys: string[]): void => {
    if (keys.length > 0) parts.push(`${place}: ${keys.join()}`);
  };
  note('root', changedKeys(before.root, after.root));
  for (const [at, job] of after.jobs.entries()) {
    const oldJob = before.jobs[at];
    note('job', changedKeys(oldJob?.node, job.node));
    for (const [position, step] of job.steps.entries()) {
      const language = step.uses?.name ?? runLanguages(step).join();
      note(`${language} step`, changedKeys(oldJob?.steps[position]?.node, step.node));
    }
  }
  return parts.sort().join('\n');
}

/** Edits on other lines can still break a fix: by adding a second `env:`, splitting the step or changing its shell. */
function keepsItsMeaning({ path, before, after }: FileChange, onDisk: string, merged: string): boolean {
  const edited = readIfValid(path, onDisk);
  // A file that is half way through an edit has no meaning to compare.
  if (!edited) return true;
  const result = readIfValid(path, merged);
  return (
    result !== undefined &&
    outline(edited, result) === outline(readWorkflow(path, before.text), readWorkflow(path, after))
  );
}

/** Whether every change of the fix is there already, as after `wf-hook --fix PATH` or a run that was killed. */
function hasFix({ before, after }: FileChange, onDisk: string): boolean {
  const [old, fixed, lines] = [linesOf(before.text), linesOf(after), linesOf(onDisk)];
  const distance = (a: string[], b: string[]): number =>
    diffLines(a, b, withoutEnding).reduce((sum, { removed, added }) => sum + removed.length + added.length, 0);
  // The fixed text then lies on a shortest way from the staged text to the one on disk.
  const edits = distance(old, lines);
  return edits > 0 && edits === distance(old, fixed) + distance(fixed, lines);
}

/** The text on disk with the fix in it. Undefined if its unstaged edits are in the way. */
export function carryOver(change: FileChange, onDisk: string): string | undefined {
  if (onDisk === change.before.text || onDisk === change.after) return change.after;
  if (hasFix(change, onDisk)) return onDisk;
  const merged = mergeLines(change.before.text, change.lineChanges, onDisk);
  return merged !== undefined && keepsItsMeaning(change, onDisk, merged) ? merged : undefined;
}
