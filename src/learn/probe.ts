// Finds out how a callee gets the token by walking it many times, with the token handed over in one way at a time.
import { groupBy } from '../collections.js';
import { suspectHiddenUses } from '../token/hidden-uses.js';
import { OTHER_SECRET, TOKEN } from '../value/credentials.js';
import { UNKNOWN } from '../value/value.js';
import type { Value } from '../value/value.js';
import type { Fact, Way } from '../workflow/lock.js';
import type { Job } from '../workflow/model.js';
import { child, entriesOf } from '../workflow/yaml/tree.js';
import type { Callee } from './callee.js';
import { inputsOf } from './inputs.js';
import type { Input } from './inputs.js';
import { Trial } from './trial.js';
import type { Observation } from './trial.js';

/** What one trial's caller gives. */
export interface Handed {
  /** By lower-case name. */
  inputs: ReadonlyMap<string, Value>;
  secrets: ReadonlyMap<string, Value>;
  env: ReadonlyMap<string, Value>;
}

/** How to walk one kind of callee. */
export interface Walker {
  /** Each has a ledger of its own. */
  jobs: readonly Job[];
  /** Inputs that the code reads, though they may not be declared. */
  readsInputs?: readonly string[];
  /** Whether its inputs are seen to switch any of it off. */
  hasSwitches: boolean;
  walk(trial: Trial, handed: Handed): void;
}

export interface Probed {
  defaultToken: string[];
  facts: (Observation & Fact)[];
}

type Observations = Map<string, Observation>;

const TOKEN_VARIABLE = /\b(?!ACTIONS_|INPUT_)([A-Z][A-Z\d]*_){1,6}(TOKEN|PAT)\b|\bTOKEN\b/g;

const isFirm = (each: Observation): each is Observation & { kind: 'need' } =>
  each.kind === 'need' && each.use.certainty === 'firm';

/** Equal for observations that a caller need not tell apart. */
function keyOf(observation: Observation): string {
  if (observation.kind !== 'need') return observation.kind === 'unread' ? observation.why : observation.in;
  const { scope, level, certainty } = observation.use;
  return `${scope} ${level} ${certainty === 'rare'}`;
}

/** One for each key. Its reason ends up in a workflow, and tidying up after itself is seldom what an action is for. */
function byKey(observations: readonly Observation[]): Observations {
  const isTelling = (each: Observation): boolean => each.kind === 'need' && !each.use.reason.startsWith('deleting');
  const best = (alike: Observation[]): Observation =>
    alike.find(isFirm) ?? alike.find(isTelling) ?? (alike[0] as Observation);
  return new Map([...groupBy(observations, keyOf)].map(([key, alike]) => [key, best(alike)]));
}

class Prober {
  readonly inputs: Input[];
  readonly ways: Way[];
  private readonly secrets: string[];

  constructor(
    private readonly callee: Callee,
    private readonly walker: Walker,
  ) {
    const { definition } = callee;
    this.inputs = inputsOf(definition, walker.readsInputs ?? []);
    this.secrets = entriesOf(child(definition.root, 'on', 'workflow_call', 'secrets')).map(({ key }) =>
      key.value.toLowerCase(),
    );
    this.ways = [
      ...this.inputs.flatMap(({ name, role }) => (role === 'credential' ? (`inputs.${name}` as const) : [])),
      ...this.secrets.map((name) => `secrets.${name}` as const),
      // A called workflow runs on machines of its own, and inherits nothing.
      ...(definition.kind === 'action' ? (['env', 'checkout', 'registry'] as const) : []),
    ];
  }

  private variables(): Map<string, Value> {
    const mentioned = [...this.callee.textsRead].flatMap((text) => text.match(TOKEN_VARIABLE) ?? []);
    return new Map(['GITHUB_TOKEN', 'GH_TOKEN', ...mentioned].map((name) => [name, TOKEN]));
  }

  /** The token takes `ways`. Of the switches, those that are open may have any value, and the rest keep their defaults. */
  private observe(ways: readonly Way[], isOpen: (input: Input) => boolean): Observations {
    const credential = (way: Way): Value => (ways.includes(way) ? TOKEN : OTHER_SECRET);
    const valueOf = (input: Input): Value => {
      if (input.role === 'credential') return credential(`inputs.${input.name}`);
      return input.role === 'free' || isOpen(input) ? UNKNOWN : input.fallback;
    };
    const handed: Handed = {
      inputs: new Map(this.inputs.map((input) => [input.name, valueOf(input)])),
      secrets: new Map(this.secrets.map((name) => [name, credential(`secrets.${name}`)])),
      env: ways.includes('env') ? this.variables() : new Map(),
    };
    const observations = this.walker.jobs.flatMap((job) => {
      const trial = new Trial(this.callee.project, job);
      if (ways.includes('checkout')) trial.clones.set('.', TOKEN);
      if (ways.includes('registry')) trial.logins.registry = TOKEN;
      this.walker.walk(trial, handed);
      trial.place = undefined;
      suspectHiddenUses(trial);
      return trial.observations;
    });
    return byKey(observations);
  }

  /** What happens with the defaults or with any other inputs. What a caller can switch off is not firm. */
  observeAny(ways: readonly Way[]): Observations {
    const open = this.observe(ways, () => true);
    if (!this.walker.hasSwitches) return open;
    const doubted = (each: Observation): Observation =>
      isFirm(each) ? { ...each, use: { ...each.use, certainty: 'likely' } } : each;
    const usual = [...this.observe(ways, () => false)].map(([key, each]) => [key, doubted(each)] as const);
    return new Map([...usual, ...open]);
  }

  /** For what does not happen by default, the switches that can turn it on. */
  switchesFor(keys: readonly string[]): Map<string, Input[]> {
    const usual = this.walker.hasSwitches ? this.observe(this.ways, () => false) : undefined;
    const optional = usual ? keys.filter((key) => !usual.has(key)) : [];
    const switches = optional.length > 0 ? this.inputs.filter(({ role }) => role === 'switch') : [];
    const alone = switches.map((input) => ({ input, seen: this.observe(this.ways, (each) => each === input) }));
    const enabling = (key: string): Input[] => {
      const enough = alone.filter(({ seen }) => seen.has(key)).map(({ input }) => input);
      const areAll = enough.length > 0 && !this.observe(this.ways, (each) => !enough.includes(each)).has(key);
      return areAll ? enough : [];
    };
    return new Map(optional.map((key) => [key, enabling(key)]));
  }
}

export function probe(callee: Callee, walker: Walker): Probed {
  const prober = new Prober(callee, walker);
  const found = new Map<string, Observation & { through: Way[] }>();
  for (const [key, observation] of prober.observeAny([])) found.set(key, { ...observation, through: ['github.token'] });
  for (const way of prober.ways) {
    for (const [key, observation] of prober.observeAny([way])) {
      const known = found.get(key) ?? { ...observation, through: [] as Way[] };
      if (!known.through.includes('github.token')) found.set(key, { ...known, through: [...known.through, way] });
    }
  }
  const switches = prober.switchesFor([...found.keys()]);
  const unlessOf = (key: string): Map<string, string> =>
    new Map(switches.get(key)?.map(({ name, written }) => [name, written]));
  return {
    defaultToken: prober.inputs.flatMap(({ name, defaultsToToken }) => (defaultsToToken ? name : [])),
    facts: [...found].map(([key, fact]) => ({ ...fact, unless: unlessOf(key) })),
  };
}
