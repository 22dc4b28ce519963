// What a script does to the world outside it, in terms that are the same for every language.
import { lazy } from '../lazy.js';
import type { Value } from '../value/value.js';

/** One command that the script may run. */
export interface Invocation {
  kind: 'command';
  /** Without wrappers such as `sudo` and `env`. */
  argv: readonly Value[];
  stdin: Value;
  /** Relative to where the script started. */
  directory: Value;
  /** What the script has exported, for this command or before it. */
  env: ReadonlyMap<string, Value>;
  /** What it has assigned without `export`, which reaches the command only if the variable was exported already. */
  assigned: ReadonlyMap<string, Value>;
  /** The commands of any shell code that it is given are among the script's effects too. */
  tracesShellCode?: boolean;
}

export interface Import {
  kind: 'import';
  specifier: Value;
  /** A name that is taken from the module, and may be a module itself. */
  member?: string;
}

export type Effect =
  | Invocation
  /** A command line that it hands to a shell. */
  | { kind: 'shell'; code: Value }
  /** Code of its own language that it evaluates. */
  | { kind: 'evaluation' }
  | Import
  /** It uses a library in a way that is not followed. `what` names that, for a report. */
  | { kind: 'unknown-use'; what: string }
  | { kind: 'file-write'; name: Value; content: Value }
  /** It keeps this in variables that are not followed, so any command may get it. */
  | { kind: 'keeps'; value: Value }
  /**
   * An Octokit method such as `issues.createComment`. `onClient` is false where only the name suggests that it is one.
   * `targets` has, for each call, what names the issue or pull request, or undefined for the event's own.
   */
  | { kind: 'api-method'; name: string; onClient: boolean; targets: (Value | undefined)[] }
  /** A request through an API client. `route` may start with the verb. */
  | { kind: 'api-request'; route: Value; verb: Value; body: Value; target: Value | undefined; paginated: boolean }
  /** `mayAuthorize`: the script builds such a header somewhere, perhaps by ways that are not followed. */
  | { kind: 'http-request'; verb: Value; url: Value; sent: Value; mayAuthorize: boolean }
  | { kind: 'id-token' };

/**
 * - `whole`: the effects are all that the script has;
 * - `partial`: some of it does not parse;
 * - `none`: it does not parse, or its language is not followed;
 * - `too-long`: it is a bundle or the like, which would take too long to parse while a commit waits;
 * - `over-budget`: it is too tangled to follow.
 */
export type Coverage = 'whole' | 'partial' | 'none' | 'too-long' | 'over-budget';

export interface Activity {
  coverage: Coverage;
  effects: readonly Effect[];
  /** It may put a command line together in ways that `effects` does not show. */
  mayHideCommands?: boolean;
  /** The functions, in lower case, that other files of the same program can call as commands. */
  definesCommands?: readonly string[] | undefined;
  /** What it does where another file loads it, and may call its functions with anything, if that is more. */
  asModule?: () => Activity;
}

/** What the asker needs to know. Effects that cannot matter to it may be left out. */
export interface Demand {
  /** The script can get at the token. If not, only its commands and imports can use a stored credential. */
  hasToken: boolean;
  /** Trace even what a cheap scan shows cannot matter. The tests compare this with the usual way. */
  exhaustive: boolean;
}

/** A `module` is loaded by another file, which may call its functions with anything. */
export type Role = 'main' | 'module';

/** An activity that is traced only in the role that is asked for. */
export function inEitherRole(traceAs: (role: Role) => Activity): Activity {
  const asMain = lazy(() => traceAs('main'));
  return {
    get coverage() {
      return asMain().coverage;
    },
    get effects() {
      return asMain().effects;
    },
    get mayHideCommands() {
      return asMain().mayHideCommands ?? false;
    },
    get definesCommands() {
      return asMain().definesCommands;
    },
    asModule: lazy(() => traceAs('module')),
  };
}

export const NO_VARIABLES: ReadonlyMap<string, Value> = new Map();

export function invocationOf(argv: readonly Value[], stdin: Value = ''): Invocation {
  return { kind: 'command', argv, stdin, directory: '.', env: NO_VARIABLES, assigned: NO_VARIABLES };
}
