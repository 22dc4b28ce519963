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

/** A finding, with the edits of its fix made alone. */
export interface Patched extends Found {
  alone?: { workflow: Workflow; splices: Splice[] }[];
}

/** Past this many characters, a file's fixes are verified together but not also one by one. */
const ALONE_BUDGET = 2_000_000;

/** Verifies each finding's fix and works out its edits. A fix that fails is dropped with the reason. */
export function withOwnEdits(found: readonly Found[]): Patched[] {
  const fixes = new Set(found.flatMap(({ fix }) => fix ?? []));
  const { rejected } = acceptFixes(fixes);
  const edits = new Map<Fix, Patched['alone']>();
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

export function ownPatch({ alone }: Patched, nameOf: PathNamer): string | undefined {
  return alone
    ?.map(({ workflow: { path, lines }, splices }) => filePatch(nameOf(path), lines, lineChangesOf(lines, splices)))
    .join('');
}

export function wholePatch(changes: readonly FileChange[], nameOf: PathNamer): string {
  return changes.map(({ path, before, lineChanges }) => filePatch(nameOf(path), before, lineChanges)).join('');
}
