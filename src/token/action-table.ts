// What well-known actions need. docs/architecture.md describes the format of the data.
import { lookUp } from '../collections.js';
import { lazy } from '../lazy.js';
import { hasToken, isKnownButSecrets, TOKEN } from '../value/credentials.js';
import { replaceGaps } from '../value/flow.js';
import { outlineOf, trimmed } from '../value/text.js';
import type { Value } from '../value/value.js';
import type { Level } from '../workflow/permissions.js';
import type { Certainty, Use } from './need.js';
import { isWhollyUnknown, oneOf } from './values.js';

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
  /** Token inputs that, where given, serve this need in place of the action's own token. */
  inputs?: string[];
  when?: Condition[];
  optional?: boolean;
  rare?: boolean;
}

export type ToolName = 'goreleaser' | 'semantic-release';

export interface ActionEntry {
  token?: {
    inputs?: string[];
    default?: boolean;
    env?: string[];
    /** The variable beats the input's default. */
    envFirst?: boolean;
    /** Some versions use the variable even when the input is given. */
    envToo?: boolean;
  };
  needs: ActionNeed[];
  /** What it does with the token is up to configuration that wf-hook cannot read. */
  open?: boolean;
  /** Inputs that hold shell commands. */
  runs?: string[];
  /** The input that names an API route to call. */
  routeInput?: string;
  /** It stores its token for later pushes to a container registry. */
  registryLogin?: boolean;
  /** The tool that it runs, whose own settings say what more it needs. */
  tool?: ToolName;
}

/** What a step gives an action. Input names are in lower case. */
export interface ActionCall {
  inputs: ReadonlyMap<string, Value>;
  env: ReadonlyMap<string, Value>;
  triggers: readonly string[];
}

type Table = Record<string, ActionEntry>;

/** By the letter that each starts from. A table is loaded only when it is looked in. */
const TABLES: [from: string, load: () => Table][] = [
  ['', lazy(() => require('./actions/a.json') as Table)],
  ['b', lazy(() => require('./actions/b-d.json') as Table)],
  ['e', lazy(() => require('./actions/e-h.json') as Table)],
  ['i', lazy(() => require('./actions/i-n.json') as Table)],
  ['o', lazy(() => require('./actions/o-r.json') as Table)],
  ['s', lazy(() => require('./actions/s-z.json') as Table)],
];

export function actionEntry(name: string): ActionEntry | undefined {
  const [, table] = TABLES.findLast(([from]) => from <= name) ?? [];
  return table && lookUp(table(), name);
}

export function firstGiven(names: readonly string[] | undefined, { inputs }: ActionCall): Value | undefined {
  return names?.map((name) => inputs.get(name.toLowerCase())).find(Boolean);
}

/** The credential that the action ends up using. */
export function credentialOf({ token }: ActionEntry, call: ActionCall): Value {
  const { inputs, env } = call;
  const given = firstGiven(token?.inputs, call);
  // A version that the table has not seen may have renamed the input.
  const renamed = token && [...inputs].find(([name, text]) => name.endsWith('token') && hasToken(text))?.[1];
  const inherited = token?.env?.map((name) => env.get(name)).find(Boolean);
  const fallback = token?.default ? TOKEN : undefined;
  const chosen = given ?? (token?.envFirst ? (inherited ?? fallback) : (fallback ?? inherited)) ?? renamed ?? '';
  return token?.envToo && inherited ? oneOf([chosen, inherited]) : chosen;
}

/** Undefined where only a run can tell. */
function conditionHolds(condition: Condition, { inputs, env, triggers }: ActionCall): boolean | undefined {
  const { event, input } = condition;
  if (event)
    return triggers.length === 0 || triggers.includes('workflow_call')
      ? undefined
      : triggers.some((trigger) => event.includes(trigger));
  const given = trimmed((input ? inputs.get(input.toLowerCase()) : env.get(condition.env ?? '')) ?? '');
  if (condition.set !== undefined) return isWhollyUnknown(given) ? undefined : Boolean(given) === condition.set;
  const value = given || (condition.default ?? '');
  const text = outlineOf(
    replaceGaps(value, ({ origin }) => (origin.kind === 'token' ? 'github.token' : undefined)),
  ).toLowerCase();
  const pattern = condition.matches ?? condition.notMatches;
  const matched =
    pattern === undefined
      ? (condition.is ?? condition.isNot ?? []).some((each) => each.toLowerCase() === text)
      : new RegExp(pattern, 'i').test(text);
  if (!matched && !isKnownButSecrets(value)) return undefined;
  return matched === (condition.is !== undefined || condition.matches !== undefined);
}

/** The need as it applies to this call, if it does. */
export function applicableUse(need: ActionNeed, call: ActionCall): Use | undefined {
  const outcomes = (need.when ?? []).map((condition) => conditionHolds(condition, call));
  if (outcomes.includes(false)) return undefined;
  const certainty: Certainty = need.rare ? 'rare' : need.optional || outcomes.includes(undefined) ? 'likely' : 'firm';
  return { scope: need.scope, level: need.level, reason: need.reason, certainty };
}
