// Makes a file's edits and proves them: the text parses, the data is as intended, and GitHub objects to nothing new.
import { getOrCreate, groupBy } from '../collections.js';
import { applySplices } from '../text/splice.js';
import type { Splice } from '../text/splice.js';
import type { Workflow } from '../workflow/model.js';
import { readWorkflow } from '../workflow/read.js';
import { parseLeniently } from '../workflow/yaml/full-parser.js';
import { isNull } from '../workflow/yaml/tree.js';
import type { Entry, Mapping, YamlNode } from '../workflow/yaml/tree.js';
import { splicesFor } from './editor.js';
import { validationErrors } from './github-validator.js';
import { mergeOperations } from './merge-operations.js';
import type { AddOperation, NewValue, Operation } from './operation.js';

export interface Change {
  before: Workflow;
  after: Workflow;
  splices: Splice[];
}

const GITHUB_SCRIPT_LIMIT = 21_000;
const GITHUB_FILE_LIMIT = 512_000;

function newData(value: NewValue): unknown {
  return typeof value === 'string' ? value : { entries: value.map((field) => [field.key, newData(field.value)]) };
}

function entriesData(mapping: Mapping, planned: ReadonlyMap<YamlNode, Operation[]>): unknown[] {
  const operations = groupBy(planned.get(mapping) ?? [], (each) =>
    each.kind === 'add' ? each.neighbour : 'entry' in each ? each.entry : undefined,
  );
  const added = (entry: Entry | undefined, side: AddOperation['side']): unknown[] =>
    (operations.get(entry) ?? []).flatMap((each) =>
      each.kind === 'add' && each.side === side ? [[each.field.key, newData(each.field.value)]] : [],
    );
  const kept = (entry: Entry): unknown[] => {
    const change = operations.get(entry)?.find(({ kind }) => kind !== 'add');
    if (change?.kind === 'remove') return [];
    return [[entry.key.value, change?.kind === 'replace' ? newData(change.value) : dataOf(entry.value, planned)]];
  };
  return [
    ...added(undefined, 'after'),
    ...mapping.entries.flatMap((entry) => [...added(entry, 'before'), ...kept(entry), ...added(entry, 'after')]),
  ];
}

/** What a node means once the planned operations are made, worked out without the text. */
function dataOf(node: YamlNode, planned: ReadonlyMap<YamlNode, Operation[]>): unknown {
  if (node.kind === 'sequence') return node.items.map((item) => dataOf(item, planned));
  if (node.kind === 'mapping') return { entries: entriesData(node, planned) };
  const [operation] = planned.get(node) ?? [];
  if (operation?.kind !== 'splice') return isNull(node) ? null : node.value;
  const value = applySplices(node.value, operation.splices);
  if (value.length > GITHUB_SCRIPT_LIMIT && node.value.length <= GITHUB_SCRIPT_LIMIT) {
    throw new Error(`the script would pass GitHub's limit of ${GITHUB_SCRIPT_LIMIT} characters`);
  }
  return value;
}

const knownErrors = new WeakMap<Workflow, string[]>();

function githubErrors(workflow: Workflow): string[] {
  return getOrCreate(knownErrors, workflow, () => {
    const errors = validationErrors(workflow.kind, workflow.text);
    // The validator stops at YAML that is indented too little, though GitHub does not.
    const padded = errors.length > 0 ? parseLeniently(workflow.text).source.text : workflow.text;
    return padded === workflow.text ? errors : validationErrors(workflow.kind, padded);
  });
}

/** Throws, with the reason, if the result is not exactly what the operations describe. */
export function intendedChange(before: Workflow, operations: readonly Operation[]): Change {
  const merged = mergeOperations(operations);
  const splices = splicesFor(before, merged);
  const after = readWorkflow(before.path, applySplices(before.text, splices));

  const planned = groupBy(merged, (operation): YamlNode =>
    operation.kind === 'splice' ? operation.scalar : operation.mapping,
  );
  const [intended, actual] = [before.root && dataOf(before.root, planned), after.root && dataOf(after.root, new Map())];
  if (JSON.stringify(intended) !== JSON.stringify(actual)) throw new Error('the edit would change more than it should');
  if (Buffer.byteLength(after.text) > GITHUB_FILE_LIMIT && Buffer.byteLength(before.text) <= GITHUB_FILE_LIMIT) {
    throw new Error(`the file would pass GitHub's limit of ${GITHUB_FILE_LIMIT} bytes`);
  }
  return { before, after, splices };
}

/** As `intendedChange`, and also throws if GitHub's validator finds something new. */
export function verifiedChange(before: Workflow, operations: readonly Operation[]): Change {
  const change = intendedChange(before, operations);
  const errors = githubErrors(change.after);
  const old = groupBy(errors.length > 0 ? githubErrors(before) : [], (error) => error);
  const added = errors.find((error) => old.get(error)?.pop() === undefined);
  if (added) throw new Error(`GitHub's validator objects: ${added}`);
  return change;
}
