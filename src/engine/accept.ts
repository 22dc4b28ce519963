// Chooses the fixes that can be made together, verifying as few times as it can.
import { groupBy } from '../collections.js';
import { messageOf } from '../errors.js';
import type { Fix, Operation } from '../fix/operation.js';
import { verifiedChange } from '../fix/verify.js';
import type { Change } from '../fix/verify.js';
import type { Workflow } from '../workflow/model.js';

export interface Accepted {
  fixes: Set<Fix>;
  changes: Map<Workflow, Change>;
  /** Fixes that fail even alone, and why. Those that only clash with another are in neither list. */
  rejected: Map<Fix, string>;
}

/** Bounds the search for the failing fixes of one file, in characters verified. */
const SEARCH_BUDGET = 4_000_000;

export function operationsByFile(fixes: readonly Fix[]): Map<Workflow, Operation[]> {
  const edits = groupBy(
    fixes.flatMap((fix) => fix.edits),
    ({ workflow }) => workflow,
  );
  return new Map([...edits].map(([workflow, own]) => [workflow, own.map(({ operation }) => operation)]));
}

export function acceptFixes(candidates: Iterable<Fix>): Accepted {
  const accepted: Accepted = { fixes: new Set(), changes: new Map(), rejected: new Map() };
  const operations = new Map<Workflow, Operation[]>();
  let budget = 0;

  const failureOf = (fixes: readonly Fix[], together: boolean): string | undefined => {
    const combined = [...operationsByFile(fixes)].map(([workflow, own]) => {
      budget -= workflow.text.length;
      return [workflow, together ? [...(operations.get(workflow) ?? []), ...own] : own] as const;
    });
    try {
      const changes = combined.map(([workflow, all]) => verifiedChange(workflow, all));
      if (!together) return undefined;
      for (const [workflow, all] of combined) operations.set(workflow, all);
      for (const change of changes) accepted.changes.set(change.before, change);
      for (const fix of fixes) accepted.fixes.add(fix);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  };
  const accept = (fixes: readonly Fix[]): void => {
    const failure = failureOf(fixes, true);
    if (!failure) return;
    if (fixes.length > 1 && budget > 0) {
      accept(fixes.slice(0, fixes.length >> 1));
      accept(fixes.slice(fixes.length >> 1));
      return;
    }
    const reason = fixes.length > 1 ? failure : failureOf(fixes, false);
    if (reason) for (const fix of fixes) accepted.rejected.set(fix, reason);
  };

  for (const fixes of groupBy(new Set(candidates), ({ edits }) => edits[0]?.workflow).values()) {
    budget = SEARCH_BUDGET;
    accept(fixes);
  }
  return accepted;
}
