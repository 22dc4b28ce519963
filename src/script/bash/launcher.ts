// What starting one command amounts to: the code and the files that it runs, and what it prints.
import type { Command } from 'unbash';
import { keepsEnvironment, programName, variablesPassedIn } from '../command-line.js';
import { evaluationsOf } from '../evaluators.js';
import type { Evaluation, Evaluations } from '../evaluators.js';
import { bounded, carried, hasMarks, holesIn, influencedBy, literalText, unknownMark } from '../marks.js';
import { reevaluated } from '../refusals.js';
import { applyBuiltin } from './builtins.js';
import { literalTextOf } from './embedded.js';
import type { EmbeddedCode } from './embedded.js';
import { outputOf } from './output.js';
import { fileKey } from './state.js';
import type { ShellState } from './state.js';
import { withHolesFilled } from './syntax.js';
import type { WordExpander } from './words.js';

/** One command that the script may run. All its text may hold marks. */
export interface Invocation {
  /** Without wrappers such as `sudo` and `env`. */
  argv: string[];
  /** What the script itself has given to environment variables, for this command or before it. */
  env: ReadonlyMap<string, string>;
  stdin: string;
  /** Relative to where the script started. */
  directory: string;
  evaluations: Evaluations;
}

/** The tracer that commands are launched from. */
export interface Shell {
  words: WordExpander;
  isNested: boolean;
  complete: boolean;
  nested(code: string, args: readonly string[] | undefined, stdin: string): string;
}

/** A command that is about to run. */
interface Launch {
  node: Command;
  argv: string[];
  /** The words before `argv`, such as `sudo -E`. */
  wrappers: string[];
  /** The variables that are set for this command alone. */
  own: ReadonlyMap<string, string>;
  stdin: string;
}

/** Assigning one of these takes effect without `export` when the workflow has set it already. */
const TOKEN_VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN'];
/** How a Python or JavaScript program names a file that it opens. */
const OPENED_FILE = /(?<=(?:open|Path|File|FileSync|Stream)\(\s?["'`])[^"'`\n]+/g;
const MAX_EXPORTED = 250;

export class Launcher {
  readonly invocations: Invocation[] = [];
  readonly filesRun = new Set<string>();
  readonly embedded = new Map<number, EmbeddedCode>();
  readonly traps = new Set<string>();

  constructor(
    private readonly state: ShellState,
    private readonly shell: Shell,
  ) {}

  /** Notes code that is spelled out for an interpreter which has the step's variables. False for any other code. */
  private embed({ code, refusal, embeddable: language }: Evaluation, { node, wrappers, own }: Launch): boolean {
    const holes = holesIn(code);
    if (!language || holes.length === 0 || this.shell.isNested || !keepsEnvironment(wrappers)) return false;
    // What Python or JavaScript exports is not followed, and another shell can take over the rest of a heredoc.
    if (language === 'bash' ? /\b(su|sudo|ssh)\b/.test(code) : code.includes('GITHUB_ENV')) return false;
    const literal = literalTextOf(node, code);
    if (!literal) return false;
    const embedded = { ...literal, language, refusal };
    for (const hole of holes) this.embedded.set(hole, embedded);
    for (const name of own.keys()) this.state.assigned.add(name);
    if (language !== 'bash' && /write|append|dump|file=/i.test(code)) {
      for (const path of new Set(code.match(OPENED_FILE))) this.state.append(path, carried(code));
    }
    return true;
  }

  /** Traces code that a command runs, and returns what that prints. */
  private evaluate(evaluation: Evaluation, launch: Launch, env: ReadonlyMap<string, string>): string {
    const { state } = this;
    const { code, refusal, language, args } = evaluation;
    const isEmbedded = this.embed(evaluation, launch);
    if (!isEmbedded) state.hazards.add(code, refusal);
    if (language !== 'bash') {
      // Code in another language can evaluate any variable that it names.
      const names = /\b(eval|exec\w*|system|popen|subprocess)\b/.test(code) ? literalText(code).match(/\w+/g) : [];
      for (const name of names ?? []) state.hazards.add(env.get(name) ?? state.get(name), refusal);
      return '';
    }
    if (launch.argv[0] === 'trap') this.traps.add(code);
    if (launch.argv[0] === 'eval' && hasMarks(code)) state.assignsUnnamed = true;
    const variables = new Map([...launch.own, ...variablesPassedIn(launch.argv)]);
    const stdin = code === launch.stdin ? '' : launch.stdin;
    const printed = state.withVariables(variables, () =>
      this.shell.nested(isEmbedded ? withHolesFilled(code) : code, args, stdin),
    );
    return printed + (isEmbedded ? influencedBy(code) : carried(code));
  }

  private environmentWith(own: ReadonlyMap<string, string>): Map<string, string> {
    const { exported, variables } = this.state;
    if (exported.size > MAX_EXPORTED) this.shell.complete = false;
    const env = new Map(own);
    for (const name of [...(exported.size > MAX_EXPORTED ? [] : exported), ...TOKEN_VARIABLES]) {
      const value = variables.get(name);
      if (value !== undefined && !own.has(name)) env.set(name, value);
    }
    return env;
  }

  /** Returns what the command prints. */
  invoke(launch: Launch): string {
    const { state } = this;
    const { node, argv, own, stdin } = launch;
    const [first = '', ...args] = argv;
    const name = programName(first);
    const evaluations = evaluationsOf(argv, stdin);
    const env = this.environmentWith(own);
    this.invocations.push({ argv, env, stdin, directory: state.directory, evaluations });

    const programFiles = /^(chmod|g?awk|sed|jq|make)$/.test(name) && (name === 'chmod' || args.includes('-f'));
    for (const path of [first, evaluations.file?.path, ...(programFiles ? args : [])]) {
      if (path !== undefined) this.filesRun.add(fileKey(path));
    }
    const printed = evaluations.inline.map((evaluation) => this.evaluate(evaluation, launch, env)).join('');
    const written = state.read(evaluations.file?.path ?? first);
    if (written) state.withVariables(own, () => this.shell.nested(written, evaluations.file?.args ?? args, stdin));

    applyBuiltin(state, name, args, stdin);
    // Make expands a variable from its environment as it does one from its command line, $(shell ...) included.
    if (name === 'make')
      state.hazards.add([...own.values()].join(''), reevaluated.program('make', '"$$NAME" in the recipe'));
    if (name === 'let') for (const arg of args) this.shell.words.arithmeticText(literalText(arg, ' '));
    if (name === 'printf' && args[0] === '-v') return '';
    if (name === 'printenv' && args.length > 0)
      return args.map((variable) => `${env.get(variable) ?? state.get(variable)}\n`).join('');
    const read = name === 'tee' ? '' : args.map((arg) => state.read(arg)).join('');
    const input = stdin + read + (name === 'envsubst' ? this.substitutedIn(stdin, env) : '');
    const found = name === 'cat' ? args.map((arg) => state.foundIn(arg)).join('') : '';
    return bounded(printed || outputOf(argv, input, unknownMark(node.pos) + found));
  }

  /** What envsubst puts into a template. One that comes from a file may name any variable. */
  private substitutedIn(template: string, env: ReadonlyMap<string, string>): string {
    const named = (template.match(/(?<=\$\{?)\w+/g) ?? []).map((name) => env.get(name) ?? this.state.get(name));
    return named.join('') + (hasMarks(template) ? influencedBy([...env.values()].join('')) : '');
  }
}
