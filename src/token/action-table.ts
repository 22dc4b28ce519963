// What well-known actions need. docs/architecture.md describes the format of the data.
import { lookUp } from '../collections.js';
import type { Level } from '../workflow/permissions.js';
import a from './actions/a.json';
import bToD from './actions/b-d.json';
import eToH from './actions/e-h.json';
import iToN from './actions/i-n.json';
import oToR from './actions/o-r.json';
import sToZ from './actions/s-z.json';
import type { Certainty, Use } from './need.js';
import { hasToken, isKnown, MAYBE_TOKEN, TOKEN } from './text.js';

interface Condition {
  input?: string;
  env?: string;
  event?: string[];
  set?: boolean;
  is?: string[];
  isNot?: string[];
  matches?: string;
  notMatches?: string;
  default?: string;
}

export interface ActionNeed {
  scope: string;
  level: Level;
  reason: string;
  /** The stored credential that it goes through, in place of the action's own token. */
  via?: 'git' | 'registry';
  when?: Condition[];
  optional?: boolean;
  rare?: boolean;
}

export interface ActionEntry {
  token?: { inputs?: string[]; default?: boolean; env?: string[]; envFirst?: boolean };
  needs: ActionNeed[];
  /** What it does with the token is up to configuration that wf-hook cannot read. */
  open?: boolean;
  /** Inputs that hold shell commands. */
  runs?: string[];
  /** The input that names an API route to call. */
  routeInput?: string;
  /** It stores its token for later pushes to a container registry. */
  registryLogin?: boolean;
}

/** What a step gives an action. Input names are in lower case. */
export interface ActionCall {
  inputs: ReadonlyMap<string, string>;
  env: ReadonlyMap<string, string>;
  triggers: readonly string[];
}

/** By the letter that each starts from. A table is loaded only when it is looked in. */
const TABLES = Object.entries({ '': a, b: bToD, e: eToH, i: iToN, o: oToR, s: sToZ }) as [
  string,
  Record<string, ActionEntry>,
][];

export function actionEntry(name: string): ActionEntry | undefined {
  const [, table] = TABLES.findLast(([from]) => from <= name) ?? [];
  return table && lookUp(table, name);
}

/** The credential that the action ends up using. */
export function credentialOf({ token }: ActionEntry, { inputs, env }: ActionCall): string {
  const given = token?.inputs?.map((input) => inputs.get(input.toLowerCase())).find(Boolean);
  // A version that the table has not seen may have renamed the input.
  const renamed = token && [...inputs].find(([name, text]) => name.endsWith('token') && hasToken(text))?.[1];
  const inherited = token?.env?.map((name) => env.get(name)).find(Boolean);
  const fallback = token?.default ? TOKEN : undefined;
  return given ?? (token?.envFirst ? (inherited ?? fallback) : (fallback ?? inherited)) ?? renamed ?? '';
}

/** Undefined where only a run can tell. */
function holds(condition: Condition, { inputs, env, triggers }: ActionCall): boolean | undefined {
  const { event, input } = condition;
  if (event)
    return triggers.length === 0 || triggers.includes('workflow_call')
      ? undefined
      : triggers.some((trigger) => event.includes(trigger));
  const given = (input ? inputs.get(input.toLowerCase()) : env.get(condition.env ?? ''))?.trim();
  if (condition.set !== undefined)
    return given && /^\u2463+$/.test(given) ? undefined : Boolean(given) === condition.set;
  const text = (given || (condition.default ?? ''))
    .replace(new RegExp(`[${TOKEN}${MAYBE_TOKEN}]`), 'github.token')
    .toLowerCase();
  const pattern = condition.matches ?? condition.notMatches;
  const matched =
    pattern === undefined
      ? (condition.is ?? condition.isNot ?? []).some((each) => each.toLowerCase() === text)
      : new RegExp(pattern, 'i').test(text);
  if (!matched && !isKnown(text)) return undefined;
  return matched === (condition.is !== undefined || condition.matches !== undefined);
}

/** The need as it applies to this call, if it does. */
export function applicableUse(need: ActionNeed, call: ActionCall): Use | undefined {
  const outcomes = (need.when ?? []).map((condition) => holds(condition, call));
  if (outcomes.includes(false)) return undefined;
  const certainty: Certainty = need.rare ? 'rare' : need.optional || outcomes.includes(undefined) ? 'likely' : 'firm';
  return { scope: need.scope, level: need.level, reason: need.reason, certainty };
}
