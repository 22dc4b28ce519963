// A command of a script, with what one job puts in its words and its environment.
import { posix } from 'node:path';
import { getOrCreate } from '../collections.js';
import type { Invocation } from '../script/activity.js';
import { hasToken, MAYBE_TOKEN } from '../value/credentials.js';
import { hasOrigin } from '../value/flow.js';
import { outlineOf, splitAtGaps } from '../value/text.js';
import { concat, isKnown } from '../value/value.js';
import type { Part, Value } from '../value/value.js';
import type { Ledger } from './ledger.js';
import { resolved } from './program.js';
import type { Program } from './program.js';
import { holdsToken } from './scope.js';
import type { Scope } from './scope.js';

/** Takes what only a run can tell for the token, where it stands in a credential's place in a header or URL. */
function withDisguisedToken(word: Value): Value {
  if (isKnown(word)) return word;
  const { parts } = word;
  const isCredential = (part: Part, at: number): boolean => {
    const before = parts[at - 1];
    if (typeof part === 'string' || part.origin.kind !== 'unknown' || typeof before !== 'string') return false;
    const after = parts.slice(at).find((each) => typeof each === 'string');
    return /authorization: *\w+ +$/i.test(before) || (before.endsWith(':') && after?.startsWith('@') === true);
  };
  return concat(
    ...parts.map((part, at) =>
      isCredential(part, at) ? MAYBE_TOKEN : typeof part === 'string' ? part : { parts: [part] },
    ),
  );
}

export interface ResolvedCommand {
  argv: Value[];
  stdin: Value;
  scope: Scope;
}

/** Resolves the commands of one program, in order. */
export class CommandResolver {
  /** The output of `gh auth token` or base64 is not traced, so from then on any computed credential may be the token. */
  private tokenIsDisguised = false;
  private readonly environments = new Map<Invocation['env'], Scope['env']>();
  private inherited: Scope['env'];

  constructor(
    private readonly program: Program,
    private readonly ledger: Ledger,
  ) {
    this.inherited = program.scope.env;
  }

  /** The script keeps this where any of its commands may get it. */
  keep(value: Value): void {
    if (hasToken(resolved(value, this.program)))
      this.inherited = new Map([...this.inherited, ['GITHUB_TOKEN', MAYBE_TOKEN]]);
  }

  private withVariables(env: Scope['env'], variables: [string, Value][]): Scope['env'] {
    if (variables.length === 0) return env;
    this.ledger.budget.trySpend(variables.length >> 3);
    return new Map([...env, ...variables.map(([name, value]) => [name, resolved(value, this.program)] as const)]);
  }

  resolve({ argv, stdin: input, directory, env: exported, assigned }: Invocation): ResolvedCommand {
    const { program } = this;
    const env = this.withVariables(
      getOrCreate(this.environments, exported, () => this.withVariables(this.inherited, [...exported])),
      [...assigned].filter(([name]) => this.inherited.has(name) && !exported.has(name)),
    );
    const outer = program.scope;
    const folder =
      directory === '.' ? outer.directory : posix.join(outer.directory, outlineOf(resolved(directory, program)));
    const scope = { env, directory: folder, scriptFolder: outer.scriptFolder, depth: outer.depth };
    const stdin = resolved(input, program);
    const words = argv.flatMap((word) => {
      const value = resolved(word, program);
      return hasOrigin(word, 'argument') ? splitAtGaps(value, 'word-break').filter(Boolean) : [value];
    });
    const command = { argv: this.tokenIsDisguised ? words.map(withDisguisedToken) : words, stdin, scope };
    if (words[0] === 'base64') this.tokenIsDisguised ||= hasToken(stdin);
    if (words[0] === 'gh' && words[2] === 'token') {
      this.tokenIsDisguised ||= holdsToken(scope) || hasToken(this.ledger.logins.gh);
    }
    return command;
  }
}
