// Follows a script's values without running it: through variables, functions, pipes and files.
import type { Assignment, Command, ParsedScript, Redirection, SyntaxNode, TestExpression } from 'unbash';
import { programName, unwrap } from '../command-line.js';
import { evaluationsOf } from '../evaluators.js';
import type { Evaluations } from '../evaluators.js';
import { bounded, carried, either, HARMLESS, influencedBy, literalText, unknownMark } from '../marks.js';
import { looksLikeCode, reevaluated } from '../refusals.js';
import { acceptsOnlyHarmless, matchesOnlyHarmless } from '../sanitizers.js';
import { applyBuiltin, INTEGER_TEST } from './builtins.js';
import { outputOf } from './output.js';
import { fileKey, ShellState, WORD_BREAK } from './state.js';
import { tryParse, withHoleMarks } from './syntax.js';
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
  /** False if some of the script did not parse, or was too tangled to follow. */
  complete: boolean;
}

/** Assigning one of these takes effect without `export` when the workflow has set it already. */
const TOKEN_VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN'];
const MAX_NODES = 100_000;
const MAX_CALL_DEPTH = 8;
const MAX_REPEATED_LOOPS = 3;

class Tracer implements Trace {
  readonly state = new ShellState();
  readonly invocations: Invocation[] = [];
  readonly filesRun = new Set<string>();
  printed = '';
  complete = true;

  private readonly words = new WordExpander(this.state, (script) => this.run(script, this.stdin));
  private readonly functions = new Map<string, SyntaxNode>();
  private readonly called = new Set<SyntaxNode>();
  private readonly calls: SyntaxNode[] = [];
  private stdin = '';
  private nodes = 0;
  private loops = 0;

  traceAll(tree: ParsedScript | undefined): void {
    if (!tree) this.complete = false;
    this.printed = this.run(tree, '');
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
    state.set('BASH_REMATCH', groups.every(matchesOnlyHarmless) ? HARMLESS + influencedBy(subject) : carried(subject));
    if (acceptsOnlyHarmless(pattern)) state.validate(subject);
  }

  private redirected(redirects: readonly Redirection[], inherited: string, body: (stdin: string) => string): string {
    let stdin = inherited;
    for (const redirect of redirects) {
      if (redirect.type === 'HereDoc') {
        const { parts, text } = redirect.body;
        stdin = parts ? this.words.parts(parts, true) : withHoleMarks(text);
      } else if (redirect.type === 'HereString') stdin = `${this.words.value(redirect.target)}\n`;
      else if (redirect.operator === '<') {
        stdin = this.state.read(this.words.value(redirect.target)) || `${unknownMark(redirect.pos)}\n`;
      }
    }
    let printed = body(stdin);
    for (const redirect of redirects) {
      if (redirect.type !== 'Redirect' || !redirect.operator.includes('>')) continue;
      if (redirect.descriptor?.type === 'FileDescriptor' && redirect.descriptor.value !== 1) continue;
      const [part] = redirect.target?.parts ?? [];
      if (part?.type === 'ProcessSubstitution') this.run(part.script, printed);
      else this.state.append(this.words.value(redirect.target), printed);
      printed = '';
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
    if (/^(sudo -[is]|env -S)/.test(words.slice(0, 2).join(' '))) {
      state.hazards.add(words.join(' ') + stdin, reevaluated.shell(words.slice(0, 2).join(' ')));
    }
    return argv.length > 0 ? this.invoke(argv, own, stdin, node) : '';
  }

  private invoke(argv: string[], own: ReadonlyMap<string, string>, stdin: string, node: Command): string {
    const { state } = this;
    const [first = '', ...args] = argv;
    const name = programName(first);
    const evaluations = evaluationsOf(argv, stdin);
    const env = new Map(own);
    for (const variable of [...state.exported, ...TOKEN_VARIABLES]) {
      const value = state.variables.get(variable);
      if (value !== undefined && !own.has(variable)) env.set(variable, value);
    }
    this.invocations.push({ argv, env, stdin, directory: state.directory, evaluations });

    const programFiles = /^(chmod|g?awk|sed|jq|make)$/.test(name) && (name === 'chmod' || args.includes('-f'));
    for (const path of [first, evaluations.file?.path, ...(programFiles ? args : [])]) {
      if (path !== undefined) this.filesRun.add(fileKey(path));
    }
    let printed = '';
    for (const { code, refusal, language, args: codeArgs } of evaluations.inline) {
      state.hazards.add(code, refusal);
      if (language === 'bash') printed += this.withVariables(own, () => this.nested(code, codeArgs, stdin));
      // Code in another language can evaluate any variable that it names.
      else if (/\b(eval|exec\w*|system|popen|subprocess)\b/.test(code)) {
        for (const word of code.match(/\w+/g) ?? []) state.hazards.add(env.get(word) ?? state.get(word), refusal);
      }
    }
    const written = state.read(evaluations.file?.path ?? first);
    if (written) this.withVariables(own, () => this.nested(written, evaluations.file?.args ?? args, stdin));

    applyBuiltin(state, name, args, stdin);
    if (name === 'printf' && args[0] === '-v') return '';
    const read = name === 'tee' ? '' : args.map((arg) => state.read(arg)).join('');
    const substituted =
      name === 'envsubst' ? (stdin.match(/(?<=\$\{?)\w+/g) ?? []).map((each) => env.get(each) ?? state.get(each)) : [];
    return bounded(printed || outputOf(argv, stdin + read + substituted.join(''), unknownMark(node.pos)));
  }

  /** Traces code that was in a string, where it may evaluate its own variables and arguments again. */
  private nested(code: string, args: readonly string[] | undefined, stdin: string): string {
    const tree = tryParse(literalText(code, '_'));
    const { complete } = this;
    const printed = tree ? this.call(tree, args ?? this.state.positional, code === stdin ? '' : stdin) : '';
    this.complete = complete && this.nodes <= MAX_NODES;
    return printed + carried(code);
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
    const { positional } = this.state;
    this.state.positional = args;
    this.calls.push(body);
    const printed = this.run(body, stdin);
    this.calls.pop();
    this.state.positional = positional;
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
