import { groupBy } from '../collections.js';
import { messageOf } from '../errors.js';
import { splicesFor } from '../fix/editor.js';
import { lineChangesOf } from '../fix/line-changes.js';
import type { FileChange } from '../fix/line-changes.js';
import { mergeOperations } from '../fix/merge-operations.js';
import type { Fix } from '../fix/operation.js';
import { filePatch } from '../fix/patch.js';
import { intendedChange } from '../fix/verify.js';
import type { Splice } from '../text/splice.js';
import type { Workflow } from '../workflow/model.js';
import { acceptFixes, operationsByFile } from './accept.js';
import type { Found } from './check.js';
import { withoutFix } from './fix.js';

/** The edits of one fix made alone, by file. */
export type OwnEdits = readonly { workflow: Workflow; splices: Splice[] }[];

/** Findings that share a fix have the very same `alone`. */
export interface Patched extends Found {
  alone?: OwnEdits;
}

/** Past this many characters, a file's fixes are verified together but not also one by one. */
const ALONE_BUDGET = 2_000_000;

/** Verifies each finding's fix and works out its edits. A fix that fails is dropped with the reason. */
export function withOwnEdits(found: readonly Found[]): Patched[] {
  const fixes = new Set(found.flatMap(({ fix }) => fix ?? []));
  const { rejected } = acceptFixes(fixes);
  const edits = new Map<Fix, OwnEdits>();
  for (const [file, own] of groupBy(fixes, (fix) => fix.edits[0]?.workflow)) {
    const oneByOne = own.length > 1 && own.length * (file?.text.length ?? 0) <= ALONE_BUDGET;
    for (const fix of own.filter((each) => !rejected.has(each))) {
      try {
        const alone = [...operationsByFile([fix])].map(([workflow, operations]) => ({
          workflow,
          splices: oneByOne
            ? intendedChange(workflow, operations).splices
            : splicesFor(workflow, mergeOperations(operations)),
        }));
        edits.set(fix, alone);
      } catch (error) {
        rejected.set(fix, messageOf(error));
      }
    }
  }
  return found.map((each) => {
    const reason = each.fix && rejected.get(each.fix);
    return reason ? withoutFix(each, reason) : { ...each, alone: each.fix && edits.get(each.fix) };
  });
}

/** Gives the name that a patch uses for a path of the project. */
export type PathNamer = (path: string) => string;

/** A finding's patch, or the earlier finding that carries it. */
export type OwnPatch = { text: string } | { carrier: Patched };

/** Many findings in one heredoc share a patch that grows with their number, so a copy for each would be quadratic. */
const MAX_CHARACTERS_OF_COPIES = 1_000_000;

/** The patch of each finding that has a fix. One that is shared is made once. */
export function ownPatches(found: readonly Patched[], nameOf: PathNamer): Map<Patched, OwnPatch> {
  const patches = new Map<Patched, OwnPatch>();
  for (const [edits, sharers] of groupBy(found, ({ alone }) => alone)) {
    const text = edits
      ?.map(({ workflow: { path, lines }, splices }) => filePatch(nameOf(path), lines, lineChangesOf(lines, splices)))
      .join('');
    if (!text) continue;
    const carrier = sharers[0] as Patched;
    const isCopied = text.length * sharers.length <= MAX_CHARACTERS_OF_COPIES;
    for (const each of sharers) patches.set(each, isCopied || each === carrier ? { text } : { carrier });
  }
  return patches;
}

export function wholePatch(changes: readonly FileChange[], nameOf: PathNamer): string {
  return changes.map(({ path, before, lineChanges }) => filePatch(nameOf(path), before, lineChanges)).join('');
}
