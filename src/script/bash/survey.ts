// The commands of a long script, without tracing it. One walk finds them, and only their words are worked out.
// Order is ignored and what a command prints may be anything, so this knows less than a trace, but misses no more.
import { forEachChild } from 'unbash';
import type { Assignment, Command, ParsedScript, SyntaxNode, Word } from 'unbash';
import { getOrCreate } from '../../collections.js';
import { programName } from '../../programs/arguments.js';
import { unwrap } from '../../programs/launching.js';
import { Budget } from '../../value/budget.js';
import { Cell, Solver } from '../../value/solver.js';
import { ANYTHING, concat, isKnown, joined, keyOf, UNKNOWN, variableValue, WORD_BREAK } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { widened } from '../../value/widen.js';
import { invocationOf } from '../activity.js';
import type { Activity, Effect } from '../activity.js';
import type { ShellMask } from '../mask.js';
import { argumentAt, OPEN_ARGUMENTS, shuffled } from '../positional.js';
import { mayUseCredentials } from './launcher.js';
import { Declarations, ShellState } from './state.js';
import { MAX_SUBSTITUTION_DEPTH, writtenName } from './syntax.js';
import { WordExpander } from './words.js';

const MAX_SIZE = 24;
/** A function's command is worked out for each of its calls, up to this many. */
const MAX_CALLS_TOLD_APART = 64;
const POSITIONAL = /^([1-9]\d*|[@*])$/;
const READS_POSITIONAL = /\$\{?[1-9@*]/;
const SETS_FROM_INPUT = /^(read|mapfile|readarray|getopts)$/;

/** A function, or the script's top. */
interface Body {
  locals: Set<string>;
  calls: { node: Command; caller: Body }[];
  shifts: boolean;
  parameters: Map<string, Cell>;
}

const newBody = (): Body => ({ locals: new Set(), calls: [], shifts: false, parameters: new Map() });

/** Answers the word expander's questions from the whole script at once. */
class Lookup extends ShellState {
  constructor(
    budget: Budget,
    private readonly answer: (name: string) => Value,
  ) {
    super(new Declarations(), budget, () => undefined);
  }

  override get(name: string): Value {
    return this.answer(name);
  }
}

class Survey {
  private readonly top = newBody();
  private readonly functions = new Map<string, Body>();
  private readonly commands: { node: Command; body: Body; isPiped: boolean }[] = [];
  private readonly assignments = new Map<string, { body: Body; source: () => Value }[]>();
  private readonly exported = new Set<string>();
  private readonly cells = new Map<Body, Map<string, Cell>>();
  private readonly budget: Budget;
  private readonly solver: Solver;
  private parses = true;

  constructor(private readonly mask: ShellMask) {
    this.budget = Budget.forScript(mask.masked.length);
    this.solver = new Solver(this.budget, { maxSize: MAX_SIZE });
  }

  private walk(node: SyntaxNode, body: Body, isPiped: boolean, depth: number): void {
    // Asking a word for its parts has them parsed, and only a substitution can hold a command.
    if (node.type === 'Word' && !/\$\(|[<>]\(|`/.test(node.text)) return;
    this.budget.spend(1);
    if (depth > MAX_SUBSTITUTION_DEPTH || (node.type === 'Script' && node.errors?.length)) this.parses = false;
    if (depth > MAX_SUBSTITUTION_DEPTH) return;
    if (node.type === 'Command') this.noteCommand(node, body, isPiped);
    if (node.type === 'For') {
      for (const word of node.wordlist ?? [])
        this.noteAssignment(node.name.value, body, () => this.words(body).value(word));
      if (!node.wordlist) this.noteAssignment(node.name.value, body, () => ANYTHING);
    }
    const inner = node.type === 'Function' ? getOrCreate(this.functions, node.name.value, newBody) : body;
    forEachChild(node, (child) => {
      const readsInput = node.type === 'Redirected' || (node.type === 'Pipeline' && child !== node.commands[0]);
      this.walk(child, inner, isPiped || readsInput, depth + Number(child.type === 'Script'));
    });
  }

  private noteAssignment(name: string, body: Body, source: () => Value): void {
    getOrCreate(this.assignments, name, (): { body: Body; source: () => Value }[] => []).push({ body, source });
  }

  private assignedValue({ value }: Assignment, body: Body): Value {
    const words = this.words(body);
    return value.type === 'Word'
      ? words.value(value)
      : joined(
          value.elements.flatMap((each) => words.fields(each)),
          WORD_BREAK,
        );
  }

  private noteCommand(node: Command, body: Body, isPiped: boolean): void {
    const name = writtenName(node);
    const setsFromInput = SETS_FROM_INPUT.test(name ?? '') || (name === 'printf' && node.args[0]?.text === '-v');
    for (const part of [...node.prefix, ...node.args]) {
      if (part.type !== 'Assignment' && part.type !== 'Word') continue;
      const variable = part.type === 'Assignment' ? part.name : part.text;
      if (part.type === 'Assignment') this.noteAssignment(variable, body, () => this.assignedValue(part, body));
      else if (setsFromInput) this.noteAssignment(variable, body, () => ANYTHING);
      if (name === 'local') body.locals.add(variable);
      if (name === 'export') this.exported.add(variable);
    }
    if (name === 'shift' || name === 'set') body.shifts = true;
    if (node.name)
      this.commands.push({
        node,
        body,
        isPiped: isPiped || node.redirects.some(({ operator }) => operator.includes('<')),
      });
  }

  /** `args` are those of one call, where that is being told from the others. */
  private words(body: Body, args?: readonly Value[]): WordExpander {
    const get = (name: string): Value => {
      if (!POSITIONAL.test(name)) return this.variable(name, body);
      if (args || body === this.top) return parameterIn(args ?? OPEN_ARGUMENTS, name, body);
      const cell = getOrCreate(
        body.parameters,
        name,
        () =>
          new Cell(
            body.calls.map(
              ({ node, caller }) =>
                () =>
                  parameterIn(this.argumentsOf(node, caller).slice(1), name, body),
            ),
          ),
      );
      return this.solver.read(cell) || UNKNOWN;
    };
    return new WordExpander(new Lookup(this.budget, get), this.mask, () => concat(UNKNOWN, ANYTHING));
  }

  private variable(name: string, body: Body): Value {
    const home = body.locals.has(name) ? body : this.top;
    const cell = getOrCreate(
      getOrCreate(this.cells, home, () => new Map<string, Cell>()),
      name,
      () => {
        const all = this.assignments.get(name) ?? [];
        // A function sees its callers' local variables, so one that is not its own may be anybody's.
        const sources = all.filter((each) => home === this.top || each.body === home).map(({ source }) => source);
        const isSetOnceAtTop = all.length === 1 && all[0]?.body === this.top && !name.endsWith('TOKEN');
        return new Cell(home !== this.top || isSetOnceAtTop ? sources : [...sources, () => variableValue(name)]);
      },
    );
    return this.solver.read(cell) || variableValue(name);
  }

  private argumentsOf({ name, args }: Command, body: Body, given?: readonly Value[]): Value[] {
    const words = this.words(body, given);
    return [name as Word, ...args].flatMap((arg) =>
      arg.type === 'Word' ? words.fields(arg) : [concat(`${arg.name}=`, this.assignedValue(arg, body))],
    );
  }

  private mayMatter({ name, args }: Command): boolean {
    const written = [name as Word, ...args].map((word) => (/^[\w.:[-]+$/.test(word.text) ? word.text : UNKNOWN));
    const [program] = unwrap(written).argv;
    return program !== undefined && mayUseCredentials(programName(program));
  }

  private effectsOf(node: Command, body: Body, isPiped: boolean, exported: ReadonlyMap<string, Value>): Effect[] {
    const isOpen = body.calls.length > 0 && body.calls.length <= MAX_CALLS_TOLD_APART;
    const readsArguments = [node.name, ...node.args].some((word) => READS_POSITIONAL.test(word?.text ?? ''));
    const calls =
      isOpen && readsArguments
        ? body.calls.map((call) => this.argumentsOf(call.node, call.caller).slice(1))
        : [undefined];
    const own = node.prefix.flatMap((part) =>
      part.type === 'Assignment' ? [[part.name, this.assignedValue(part, body)] as const] : [],
    );
    const variants = new Map(
      calls.map((args) => this.argumentsOf(node, body, args)).map((words) => [keyOf(joined(words, WORD_BREAK)), words]),
    );
    return [...variants.values()].flatMap((words) => {
      const { argv, assignments } = unwrap(words);
      const [program = ''] = argv;
      if (isKnown(program) && (program === '' || this.functions.has(program))) return [];
      const env = own.length + assignments.length > 0 ? new Map([...exported, ...own, ...assignments]) : exported;
      return [{ ...invocationOf(argv, isPiped ? concat(UNKNOWN, ANYTHING) : ''), env }];
    });
  }

  /** All the variables on the lines that send something to a file. */
  private written(): Effect {
    const lines = this.mask.masked.match(/^.*(?:[^2]>(?!&| *\/dev\/| *"?\$\{?GITHUB_)|\btee\b).*$/gm) ?? [];
    const names = new Set(lines.join().match(/(?<=\$\{?)[A-Za-z_]\w*/g));
    const content = widened(...[...names].map((name) => (this.assignments.has(name) ? ANYTHING : variableValue(name))));
    return { kind: 'file-write', name: UNKNOWN, content };
  }

  activity(tree: ParsedScript, hasToken: boolean): Activity {
    this.walk(tree, this.top, false, 0);
    const others = this.commands.filter(({ node, body }) => {
      const callee = this.functions.get(writtenName(node) ?? '');
      callee?.calls.push({ node, caller: body });
      return !callee && this.mayMatter(node);
    });
    const exported = new Map([...this.exported].map((name) => [name, this.variable(name, this.top)]));
    const effects = others.flatMap(({ node, body, isPiped }) => this.effectsOf(node, body, isPiped, exported));
    return { coverage: this.parses ? 'whole' : 'partial', effects: hasToken ? [this.written(), ...effects] : effects };
  }
}

function parameterIn(given: readonly Value[], name: string, { shifts }: Body): Value {
  const args = shifts ? shuffled(given) : given;
  return name === '@' || name === '*' ? joined(args, WORD_BREAK) : argumentAt(args, Number(name));
}

/** Throws past the budget. */
export function surveyedActivity(tree: ParsedScript, mask: ShellMask, hasToken: boolean): Activity {
  return new Survey(mask).activity(tree, hasToken);
}
