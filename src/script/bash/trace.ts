// Follows a script's values without running it: through variables, functions, pipes and files.
import type { Assignment, Command, ParsedScript, Redirection, SyntaxNode, TestExpression } from 'unbash';
import { getOrCreate } from '../../collections.js';
import { shellAmong, unwrap } from '../command-line.js';
import { carried, either, HARMLESS, holesIn, influencedBy, literalText, unknownMark } from '../marks.js';
import { looksLikeCode, reevaluated } from '../refusals.js';
import { acceptsOnlyHarmless, matchesOnlyDigits, matchesOnlyHarmless } from '../sanitizers.js';
import { applyBuiltin, INTEGER_TEST } from './builtins.js';
import type { EmbeddedCode } from './embedded.js';
import { Launcher } from './launcher.js';
import type { Invocation, Shell } from './launcher.js';
import { splitOperandsOf } from './split-tests.js';
import type { SplitOperand } from './split-tests.js';
import { ShellState, WORD_BREAK } from './state.js';
import { tryParse, withHoleMarks } from './syntax.js';
import { WordExpander } from './words.js';

export type { Invocation };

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

const MAX_NODES = 100_000;
/** The parser reads the text of a substitution once for each that is around it. */
const MAX_SUBSTITUTION_DEPTH = 20;
const MAX_CALL_DEPTH = 8;
const MAX_REPEATED_LOOPS = 3;

class Tracer implements Trace, Shell {
  readonly state = new ShellState();
  private readonly launcher: Launcher = new Launcher(this.state, this);
  readonly invocations = this.launcher.invocations;
  readonly filesRun = this.launcher.filesRun;
  readonly embedded = this.launcher.embedded;
  readonly splitOperands = new Map<number, SplitOperand[]>();
  printed = '';
  complete = true;

  readonly words: WordExpander = new WordExpander(this.state, (script) => this.substitute(script));
  /** The variables of loops over unquoted words, which hold no white space. */
  private readonly singleWords = new Set<string>();
  /** Where `exec > file` may send all that the script prints. */
  private readonly outputFiles = new Set<string>();
  private readonly functions = new Map<string, SyntaxNode>();
  private readonly called = new Set<SyntaxNode>();
  private readonly calls: SyntaxNode[] = [];
  private stdin = '';
  private nodes = 0;
  private loops = 0;
  private substitutions = 0;
  /** Tracing code that came from a string or a file, whose positions are not the script's. */
  isNested = false;

  traceAll(tree: ParsedScript | undefined): void {
    if (!tree) this.complete = false;
    this.printed = this.run(tree, '');
    // A trap sees the variables as they are when it fires.
    for (const code of [...this.launcher.traps]) this.nested(code, undefined, '');
    // A function that is never called by name may still be, by a trap or by a script that sources this one.
    for (const body of this.functions.values()) if (!this.called.has(body)) this.printed += this.call(body, [], '');
    for (const path of this.outputFiles) this.state.append(path, this.printed);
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
        if (node.name?.value === 'exec' && node.args.length === 0) this.noteOutputFiles(node.redirects);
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
        if (node.wordlist?.every(({ text }) => !/["']/.test(text))) this.singleWords.add(node.name.value);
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

  private substitute(script: ParsedScript | undefined): string {
    if (this.substitutions >= MAX_SUBSTITUTION_DEPTH) {
      this.complete = false;
      return '';
    }
    this.substitutions++;
    const { printed } = this.state.inSubshell(() => this.run(script, this.stdin));
    this.substitutions--;
    return printed;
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

  private noteOutputFiles(redirects: readonly Redirection[]): void {
    for (const redirect of redirects) {
      const isOutput = redirect.type === 'Redirect' && /^>>?$/.test(redirect.operator) && !redirect.descriptor;
      if (isOutput) this.outputFiles.add(this.words.value(redirect.target));
    }
  }

  private assignedValue({ name, index, value }: Assignment): string {
    if (index && !this.state.associative.has(name)) this.words.arithmetic(index);
    if (value.type === 'Word') return this.words.value(value);
    for (const { text } of this.state.associative.has(name) ? [] : value.elements) {
      this.words.arithmeticText(/^\[(.*?)\]\+?=/s.exec(text)?.[1] ?? '');
    }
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
    if (body) return state.withVariables(own, () => this.call(body, words.slice(1), stdin));
    const wrappers = words.slice(0, words.length - argv.length);
    const shell = shellAmong(wrappers);
    if (shell) state.hazards.add(words.join(' ') + stdin, reevaluated.shell(shell));
    this.noteSplitOperands(node);
    return argv.length > 0 ? this.launcher.invoke({ node, argv, wrappers, own, stdin }) : '';
  }

  private noteSplitOperands(node: Command): void {
    if (this.isNested) return;
    for (const operand of splitOperandsOf(node)) {
      if (this.singleWords.has(operand.variable ?? '')) continue;
      for (const hole of holesIn(this.words.valueSeenFor(operand.part))) {
        getOrCreate(this.splitOperands, hole, (): SplitOperand[] => []).push(operand);
      }
    }
  }

  /** Traces code that was in a string, where it may evaluate its own variables and arguments again. */
  nested(code: string, args: readonly string[] | undefined, stdin: string): string {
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
