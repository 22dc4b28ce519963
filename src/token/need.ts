import { uniqueBy } from '../collections.js';
import type { LockEntry } from '../workflow/lock.js';
import type { Job, Step } from '../workflow/model.js';
import { allows, SCOPES, unionOf } from '../workflow/permissions.js';
import type { Grants, Level, PermissionScope } from '../workflow/permissions.js';

/**
 * - `firm`: the job fails without it;
 * - `likely`: granted in a new block, but not certain enough to warn about;
 * - `rare`: never granted anew, but named in the fix's note, and never taken from a job that has it.
 */
export type Certainty = 'firm' | 'likely' | 'rare';

/**
 * - `conversation`: `issues` or `pull-requests`, according to what is commented on or labelled;
 * - `tracker`: either of the two will do.
 */
export type UseScope = PermissionScope | 'conversation' | 'tracker';

export interface Access {
  /** A `UseScope`, or any scope that a workflow or the settings name. */
  scope: string;
  level: Level;
  certainty: Certainty;
}

export const read = (scope: UseScope, certainty: Certainty = 'firm'): Access => ({ scope, level: 'read', certainty });
export const write = (scope: UseScope, certainty: Certainty = 'firm'): Access => ({ scope, level: 'write', certainty });

/**
 * How likely a read is to be of a draft, where the workflow shows no sign of one:
 * - `possible`: it names a release of this repository, or lists them;
 * - `unlikely`: it spells out a repository, which is mostly another one.
 */
export type DraftChance = 'possible' | 'unlikely';

/** Something that a command or action does with the token. */
export interface Use extends Access {
  /** Reads well after "required for". */
  reason: string;
  /** It applies only if the release that is read is a draft. */
  draft?: DraftChance | undefined;
}

export function uses(reason: string, ...accesses: Access[]): Use[] {
  return accesses.map((access) => ({ ...access, reason }));
}

export interface Need extends Use {
  /** The job's own step that leads to it, or the job. */
  at: Job | Step;
  /** Another scope that may serve in its place. */
  alternative?: string | undefined;
  /** Its step may be skipped or be allowed to fail, so lacking it is no firm evidence of a fault. */
  isInDoubt?: boolean;
  /** It comes from a called workflow, and not from the job's own steps. */
  isOfCallee?: boolean;
}

/** Something that gets the token and cannot be analysed. */
export interface Unknown {
  at: Job | Step;
  /** As a clause: "the token goes to ./release.py, which wf-hook cannot analyse". */
  why: string;
  /** The key under `actions` in the settings that would settle it. */
  settingKey?: string | undefined;
  /** It is in another repository, which `wf-hook learn` has not read at this version. */
  isLearnable?: boolean | undefined;
  guess: Grants;
}

export interface JobNeeds {
  needs: Need[];
  unknowns: Unknown[];
  /** Actions that are not in the table and are not handed the token, so are taken to need only `contents: read`. */
  assumed: string[];
  /** Entries of the lock that served for another version than the one that they were read at. */
  stale: LockEntry[];
  /** False only if every step is known not to ask for an OIDC token. */
  mayUseIdToken: boolean;
}

/** What a new block grants. No default includes `id-token`, so granting it on a hunch could change how a job signs in. */
export function grantsFor(needs: readonly Need[]): Grants {
  const granted = needs.filter(({ scope, certainty }) =>
    scope === 'id-token' ? certainty === 'firm' : certainty !== 'rare',
  );
  return unionOf(granted.filter(({ scope }) => SCOPES.includes(scope)).map(({ scope, level }) => [scope, level]));
}

/** The rare needs that `grants` do not cover, one for each scope and reason. */
export function rareNeedsBeyond(grants: Grants, needs: readonly Need[]): Need[] {
  const lacking = needs.filter(({ scope, level, certainty }) => certainty === 'rare' && !allows(grants, scope, level));
  return uniqueBy(lacking, ({ scope, level, reason }) => `${scope} ${level} ${reason}`);
}

/** A guess from a name alone, for code that cannot be read. */
export function guessFromName(name: string): Grants {
  const hints: [RegExp, string][] = [
    [/releas|publish|commit|push|deploy|bump|\btag|changelog|sync|update|backport|merge/i, 'contents'],
    [/comment|label|\bprs?\b|pull|review|backport|merge|assign|stale|triage/i, 'pull-requests'],
    [/comment|issue|label|stale|triage/i, 'issues'],
    [/sarif|codeql/i, 'security-events'],
    [/docker|image|container|package/i, 'packages'],
  ];
  return unionOf(
    [['contents', 'read']],
    hints.filter(([hint]) => hint.test(name)).map(([, scope]) => [scope, 'write']),
  );
}
