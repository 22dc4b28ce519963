// Follows a script's values without running it: through variables, functions, pipes and files.
import type { Assignment, Command, ParsedScript, Redirection, SyntaxNode, TestExpression } from 'unbash';
import { getOrCreate } from '../../collections.js';
import { keepsEnvironment, programName, shellAmong, unwrap, variablesPassedIn } from '../command-line.js';
import { evaluationsOf } from '../evaluators.js';
import type { Evaluation, Evaluations } from '../evaluators.js';
import { bounded, carried, either, HARMLESS, hasMarks, holesIn, influencedBy } from '../marks.js';
import { literalText, unknownMark } from '../marks.js';
import { looksLikeCode, reevaluated } from '../refusals.js';
import { acceptsOnlyHarmless, matchesOnlyDigits, matchesOnlyHarmless } from '../sanitizers.js';
import { applyBuiltin, INTEGER_TEST } from './builtins.js';
import { literalTextOf } from './embedded.js';
import type { EmbeddedCode } from './embedded.js';
import { outputOf } from './output.js';
import { splitOperandsOf } from './split-tests.js';
import type { SplitOperand } from './split-tests.js';
import { fileKey, ShellState, WORD_BREAK } from './state.js';
import { tryParse, withHoleMarks, withHolesFilled } from './syntax.js';
import { WordExpander } from './words.js';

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

export interface Trace {
  state: ShellState;
  invocations: Invocation[];
  printed: string;
  /** The last names of the files that the script runs. */
  filesRun: Set<string>;
  /** By hole: the program for another interpreter that it is written in, and the tests that split its value. */
  embedded: Map<number, EmbeddedCode>;
  splitOperands: Map<number, SplitOperand[]>;
  /** False if some of the script did not parse, or was too tangled to follow. */
  complete: boolean;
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
const MAX_NODES = 100_000;
const MAX_EXPORTED = 250;
const MAX_CALL_DEPTH = 8;
const MAX_REPEATED_LOOPS = 3;

class Tracer implements Trace {
  readonly state = new ShellState();
  readonly invocations: Invocation[] = [];
  readonly filesRun = new Set<string>();
  readonly embedded = new Map<number, EmbeddedCode>();
  readonly splitOperands = new Map<number, SplitOperand[]>();
  printed = '';
  complete = true;

  private readonly words = new WordExpander(
    this.state,
    (script) => this.state.inSubshell(() => this.run(script, this.stdin)).printed,
  );
  private readonly traps = new Set<string>();
  private readonly functions = new Map<string, SyntaxNode>();
  private readonly called = new Set<SyntaxNode>();
  private readonly calls: SyntaxNode[] = [];
  private stdin = '';
  private nodes = 0;
  private loops = 0;
  /** Tracing code that came from a string or a file, whose positions are not the script's. */
  private isNested = false;

  traceAll(tree: ParsedScript | undefined): void {
    if (!tree) this.complete = false;
    this.printed = this.run(tree, '');
    // A trap sees the variables as they are when it fires.
    for (const code of [...this.traps]) this.nested(code, undefined, '');
    // A function that is never called by name may still be, by a trap or by a script that sources this one.
    for (const body of this.functions.values()) if (!this.called.has(body)) this.printed += this.call(body, [], '');
    for (const [name, content] of this.state.files) {
      const isCode = this.filesRun.has(name) || looksLikeCode(name) || content.startsWith('#!');
      if (isCode) this.state.hazards.add(content, reevaluated.writtenScript());
    }
  }

  /** Returns what the node prints. */
  private run(node: SyntaxNode | undefined, stdin: string): string {
    if (!node) return '';
    if (++this.nodes > MAX_NODES) {
      this.complete = false;
      return '';
    }
    const { state, words } = this;
    const all = (nodes: readonly SyntaxNode[]): string => nodes.map((each) => this.run(each, stdin)).join('');
    const maybe = (...bodies: (SyntaxNode | undefined)[]): string =>
      state.branch(bodies.map((body) => () => this.run(body, stdin)));
    this.stdin = stdin;

    switch (node.type) {
      case 'Script':
        if (node.errors?.length) this.complete = false;
        return all(node.commands);
      case 'CompoundList':
        return all(node.commands);
      case 'Statement':
        return this.run(node.command, stdin);
      case 'AndOr':
        return node.commands.map((each, at) => (at === 0 ? this.run(each, stdin) : maybe(each, undefined))).join('');
      case 'Pipeline':
        return node.commands.reduce((input, each) => this.run(each, input), stdin);
      case 'Command':
        return this.redirected(node.redirects, stdin, (input) => this.command(node, input));
      case 'Redirected':
        return this.redirected(node.redirects, stdin, (input) => this.run(node.command, input));
      case 'If':
        return (
          all([node.clause, ...node.elif.map(({ clause }) => clause)]) +
          maybe(node.then, ...node.elif.map(({ then }) => then), node.else)
        );
      case 'Case':
        for (const word of [node.word, ...node.items.flatMap(({ pattern }) => pattern)]) words.value(word);
        return maybe(...node.items.map(({ body }) => body), undefined);
      case 'For':
      case 'Select': {
        const items = node.wordlist?.flatMap((word) => words.fields(word)) ?? state.positional;
        state.set(node.name.value, items.reduce(either, ''));
        return this.loop(() => maybe(node.body, undefined));
      }
      case 'ArithmeticFor':
        for (const expression of [node.initialize, node.test, node.update]) words.arithmetic(expression);
        return this.loop(() => maybe(node.body, undefined));
      case 'While':
        return this.loop(() => this.run(node.clause, stdin) + maybe(node.body, undefined));
      case 'Subshell': {
        const { directory } = state;
        const printed = maybe(node.body, undefined);
        state.directory = directory;
        return printed;
      }
      case 'BraceGroup':
      case 'Coproc':
        return this.run(node.body, stdin);
      case 'Function':
        this.functions.set(node.name.value, node.body);
        return '';
      case 'TestCommand':
        this.test(node.expression);
        return '';
      case 'ArithmeticCommand':
        words.arithmeticText(node.body);
        words.arithmetic(node.expression);
        return '';
      default:
        return '';
    }
  }

  /** A second turn shows what one turn hands to the next. */
  private loop(turn: () => string): string {
    const printed = ++this.loops <= MAX_REPEATED_LOOPS ? turn() + turn() : turn();
    this.loops--;
    return printed;
  }

  private test(test: TestExpression): void {
    const { state, words } = this;
    if (test.type === 'TestLogical') return test.operands.forEach((operand) => this.test(operand));
    if (test.type === 'TestNot') return this.test(test.operand);
    if (test.type === 'TestGroup') return this.test(test.expression);
    if (test.type === 'TestUnary') return applyBuiltin(state, 'test', [test.operator, words.value(test.operand)], '');
    if (INTEGER_TEST.test(test.operator)) return [test.left, test.right].forEach((side) => words.arithmetic(side));
    const [subject] = [words.value(test.left), words.value(test.right)];
    if (test.operator !== '=~') return;
    const pattern = test.right.parts?.length === 1 ? words.value(test.right) : test.right.text;
    const groups = pattern.match(/\([^()]*\)/g) ?? [pattern];
    const isNumbers = groups.every(matchesOnlyDigits) && matchesOnlyHarmless(pattern);
    const filtered = HARMLESS + (isNumbers ? '' : influencedBy(subject));
    state.set('BASH_REMATCH', groups.every(matchesOnlyHarmless) ? filtered : carried(subject));
    if (acceptsOnlyHarmless(pattern)) state.validate(subject);
  }

  private redirected(redirects: readonly Redirection[], inherited: string, body: (stdin: string) => string): string {
    let stdin = inherited;
    for (const redirect of redirects) {
      if (redirect.type === 'HereDoc') {
        const { parts, text } = redirect.body;
        const unescaped = redirect.delimiter?.quoted ? text : text.replace(/\\(?:\n|([$`\\]))/g, '$1');
        stdin = parts ? this.words.parts(parts, true) : withHoleMarks(unescaped);
      } else if (redirect.type === 'HereString') stdin = `${this.words.value(redirect.target)}\n`;
      else if (redirect.operator === '<') {
        const path = this.words.value(redirect.target);
        stdin = this.state.read(path) || `${unknownMark(redirect.pos)}${this.state.foundIn(path)}\n`;
      }
    }
    let printed = body(stdin);
    for (const redirect of redirects) {
      if (redirect.type !== 'Redirect' || !redirect.operator.includes('>')) continue;
      const isOutput = redirect.descriptor?.type !== 'FileDescriptor' || redirect.descriptor.value === 1;
      const text = isOutput ? printed : '';
      const [part] = redirect.target?.parts ?? [];
      if (isOutput) printed = '';
      if (part?.type === 'ProcessSubstitution') {
        this.run(part.script, text);
        continue;
      }
      const path = this.words.value(redirect.target);
      // Bash expands the word after >& a second time when it is not a number.
      if (redirect.operator === '>&') this.state.hazards.add(path, reevaluated.shell('>&'));
      if (isOutput) this.state.append(path, text);
    }
    return printed;
  }

  private assignedValue({ name, index, value }: Assignment): string {
    if (index && !this.state.associative.has(name)) this.words.arithmetic(index);
    if (value.type === 'Word') return this.words.value(value);
    return WORD_BREAK + value.elements.flatMap((element) => this.words.fields(element)).join(WORD_BREAK);
  }

  private command(node: Command, stdin: string): string {
    const { state } = this;
    this.stdin = stdin;
    const own = new Map<string, string>();
    for (const assignment of node.prefix) {
      if (assignment.type !== 'Assignment') continue;
      const { name, append, index } = assignment;
      const value = (append || index ? state.get(name) : '') + this.assignedValue(assignment);
      if (node.name) own.set(name, value);
      else state.set(name, value, assignment.text);
    }
    if (!node.name) return stdin;

    const words = [node.name, ...node.args].flatMap((arg) =>
      arg.type === 'Word' ? this.words.fields(arg) : `${arg.name}${arg.append ? '+' : ''}=${this.assignedValue(arg)}`,
    );
    const body = this.functions.get(words[0] ?? '');
    const { argv, assignments } = body ? { argv: words, assignments: [] } : unwrap(words);
    for (const [name, value] of assignments) own.set(name, value);
    for (const [name, value] of own) {
      state.guard(name, value);
      state.exported.add(name);
    }
    if (body) return this.withVariables(own, () => this.call(body, words.slice(1), stdin));
    const wrappers = words.slice(0, words.length - argv.length);
    const shell = shellAmong(wrappers);
    if (shell) state.hazards.add(words.join(' ') + stdin, reevaluated.shell(shell));
    this.noteSplitOperands(node);
    return argv.length > 0 ? this.invoke({ node, argv, wrappers, own, stdin }) : '';
  }

  private noteSplitOperands(node: Command): void {
    if (this.isNested) return;
    for (const operand of splitOperandsOf(node)) {
      for (const hole of holesIn(this.words.valueSeenFor(operand.part))) {
        getOrCreate(this.splitOperands, hole, (): SplitOperand[] => []).push(operand);
      }
    }
  }

  /** Notes code that is spelled out for an interpreter which has the step's variables. False for any other code. */
  private embed({ code, refusal, embeddable: language }: Evaluation, { node, wrappers, own }: Launch): boolean {
    const holes = holesIn(code);
    if (!language || holes.length === 0 || this.isNested || !keepsEnvironment(wrappers)) return false;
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
    const printed = this.withVariables(variables, () =>
      this.nested(isEmbedded ? withHolesFilled(code) : code, args, stdin),
    );
    return printed + (isEmbedded ? influencedBy(code) : carried(code));
  }

  private environmentWith(own: ReadonlyMap<string, string>): Map<string, string> {
    const { exported, variables } = this.state;
    if (exported.size > MAX_EXPORTED) this.complete = false;
    const env = new Map(own);
    for (const name of [...(exported.size > MAX_EXPORTED ? [] : exported), ...TOKEN_VARIABLES]) {
      const value = variables.get(name);
      if (value !== undefined && !own.has(name)) env.set(name, value);
    }
    return env;
  }

  private invoke(launch: Launch): string {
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
    if (written) this.withVariables(own, () => this.nested(written, evaluations.file?.args ?? args, stdin));

    applyBuiltin(state, name, args, stdin);
    if (name === 'let') for (const arg of args) this.words.arithmeticText(literalText(arg, ' '));
    if (name === 'printf' && args[0] === '-v') return '';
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

  /** Traces code that was in a string, where it may evaluate its own variables and arguments again. */
  private nested(code: string, args: readonly string[] | undefined, stdin: string): string {
    const tree = tryParse(literalText(code, '_'));
    if (!tree) return '';
    const { complete, isNested, state } = this;
    this.isNested = true;
    // It may run in a process of its own, so what it overwrites can live on.
    const printed = state.branch([() => this.call(tree, args ?? state.positional, stdin), () => '']);
    this.isNested = isNested;
    this.complete = complete && this.nodes <= MAX_NODES;
    return printed;
  }

  private withVariables(variables: ReadonlyMap<string, string>, body: () => string): string {
    if (variables.size === 0) return body();
    const withThem = (): string => {
      for (const [name, value] of variables) this.state.set(name, value);
      return body();
    };
    return this.state.branch([withThem, () => '']);
  }

  private call(body: SyntaxNode, args: readonly string[], stdin: string): string {
    this.called.add(body);
    if (this.calls.filter((active) => active === body).length > 1) return carried(args.join(''));
    if (this.calls.length >= MAX_CALL_DEPTH) {
      this.state.hazards.add(args.join('') + stdin, reevaluated.unknownCommand());
      return carried(args.join(''));
    }
    this.calls.push(body);
    const printed = this.state.inFunction(args, () => this.run(body, stdin));
    this.calls.pop();
    return printed;
  }
}

export function traceBash(tree: ParsedScript | undefined, args: readonly string[] = []): Trace {
  const tracer = new Tracer();
  tracer.state.positional = args;
  try {
    tracer.traceAll(tree);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    tracer.complete = false;
  }
  return tracer;
}
