import { groupBy } from '../../collections.js';
import { bounded, carried, either, HARMLESS, hasMarks, influencedBy, originsIn, variableMark } from '../marks.js';
import { CODE_VARIABLES, Hazards, reevaluated } from '../refusals.js';
import { fileVariable } from '../script.js';

/** Each takes a pass over all the variables. Passing one over only leaves a value more suspect than it is. */
const MAX_VALIDATIONS = 100;

const FOLDER_OF_PROGRAMS = /(\/s?bin|\/etc\/(profile\.d|cron\.\w+))\/[^/]+$/;

/** Separates the words that one expansion gives, and the elements of an array. */
export const WORD_BREAK = '\uE002';

/** Variables with the values that they had, which are undefined for those that the script had not set. */
type Saved = Map<string, string | undefined>;

/** The variables and files of a shell that is being traced. */
export class ShellState {
  readonly hazards = new Hazards();
  /** Every variable that the script assigns anywhere. */
  readonly assigned = new Set<string>();
  /** Every variable that it puts in some command's environment. */
  readonly exported = new Set<string>();
  readonly integers = new Set<string>();
  readonly associative = new Set<string>();
  readonly files = new Map<string, string>();
  /** For a variable that was made from one other alone, that other. */
  private readonly parents = new Map<string, string | undefined>();
  readonly variables = new Map<string, string>();
  /** The script may also set variables that it does not name, as by sourcing a file. */
  assignsUnnamed = false;
  private validations = 0;
  /** What to put back when the innermost branch, and the innermost function, ends. */
  private overwritten: Saved | undefined;
  private shadowed: Saved | undefined;
  positional: readonly string[] = [];
  directory = '.';

  get(name: string): string {
    if (name === '@' || name === '*') return this.positional.join(WORD_BREAK);
    if (/^[1-9]\d*$/.test(name)) return this.positional[Number(name) - 1] ?? HARMLESS;
    if (/^([0?#$!-]|RANDOM|SECONDS|LINENO)$/.test(name)) return HARMLESS;
    return this.variables.get(name) ?? variableMark(name);
  }

  /** What the script has put in the variable whose name another one holds. */
  getNamedBy(name: string): string {
    return this.variables.get(this.get(name)) ?? '';
  }

  /** `source` is the assignment's text, if there is one. */
  set(name: string, value: string, source = ''): void {
    const [parent, ...others] = new Set(source.match(/(?<=\$\{?)[A-Za-z_]\w*/g));
    this.parents.set(name, others.length === 0 && !/[\uE100-\uF8FF]/.test(source) ? parent : undefined);
    this.assigned.add(name);
    this.guard(name, value);
    this.write(name, bounded(value));
  }

  private write(name: string, value: string | undefined): void {
    if (!this.overwritten?.has(name)) this.overwritten?.set(name, this.variables.get(name));
    if (value === undefined) this.variables.delete(name);
    else this.variables.set(name, value);
  }

  /** Makes a variable local to the function that is running, if one is. */
  shadow(name: string): void {
    if (!this.shadowed?.has(name)) this.shadowed?.set(name, this.variables.get(name));
  }

  inFunction(args: readonly string[], body: () => string): string {
    const { positional, shadowed } = this;
    const locals: Saved = new Map();
    [this.positional, this.shadowed] = [args, locals];
    const printed = body();
    for (const [name, value] of locals) this.write(name, value);
    [this.positional, this.shadowed] = [positional, shadowed];
    return printed;
  }

  /** Traces `body` and undoes its assignments. Returns what it printed, and what it had assigned. */
  inSubshell(body: () => string): { printed: string; assigned: Saved } {
    const outer = this.overwritten;
    const overwritten: Saved = new Map();
    this.overwritten = overwritten;
    const printed = body();
    const assigned: Saved = new Map([...overwritten.keys()].map((name) => [name, this.variables.get(name)]));
    for (const [name, value] of overwritten) this.write(name, value);
    this.overwritten = outer;
    return { printed, assigned };
  }

  /** The script has tested this value against a strict pattern, which also clears what was cut from it. */
  validate(value: string): void {
    if (!hasMarks(value) || ++this.validations > MAX_VALIDATIONS) return;
    const tested = new Set([...this.variables].filter(([, each]) => each === value).map(([name]) => name));
    for (const origin of originsIn(value)) {
      if (origin.kind === 'variable' && this.get(origin.name) === value) tested.add(origin.name);
    }
    for (const [name, parent] of this.parents) if (parent && tested.has(parent)) tested.add(name);
    for (const name of tested) this.write(name, HARMLESS + influencedBy(this.get(name)));
  }

  guard(name: string, value: string): void {
    if (this.integers.has(name)) this.hazards.add(value, reevaluated.arithmetic());
    if (CODE_VARIABLES.test(name)) this.hazards.add(value, reevaluated.variableName());
  }

  /** After `shift` or `getopts`, any argument may be in any place. */
  shufflePositional(): void {
    const any = carried(this.positional.join('')) + HARMLESS;
    this.positional = this.positional.map(() => any);
  }

  /** Traces alternatives, of which one runs, and keeps what any of them may have assigned. */
  branch(alternatives: (() => string)[]): string {
    const outcomes = alternatives.map((alternative) => this.inSubshell(alternative));
    const assignments = outcomes.flatMap(({ assigned }) => [...assigned]);
    for (const [name, group] of groupBy(assignments, ([each]) => each)) {
      const values = group.map(([, value]) => value ?? variableMark(name));
      if (group.length < outcomes.length) values.push(this.variables.get(name) ?? variableMark(name));
      this.write(name, [...new Set(values)].reduce(either));
    }
    return outcomes.map(({ printed }) => printed).join('');
  }

  /** Traces a command that has variables of its own. */
  withVariables(variables: ReadonlyMap<string, string>, body: () => string): string {
    if (variables.size === 0) return body();
    const withThem = (): string => {
      for (const [name, value] of variables) this.set(name, value);
      return body();
    };
    return this.branch([withThem, () => '']);
  }

  append(path: string, text: string): void {
    if (FOLDER_OF_PROGRAMS.test(path)) this.hazards.add(text, reevaluated.writtenScript());
    const key = fileKey(path);
    this.files.set(key, (this.files.get(key) ?? '') + text);
  }

  read(path: string): string {
    return this.files.size > 0 ? (this.files.get(fileKey(path)) ?? '') : '';
  }

  /** Stands for what an earlier step may have left in a file. */
  foundIn(path: string): string {
    const key = fileKey(path);
    return hasMarks(key) ? '' : influencedBy(variableMark(fileVariable(key)));
  }

  /** The name of the pipe that `<(...)` stands for. */
  pipeHolding(identity: number, text: string): string {
    const path = `/dev/fd/${identity}`;
    this.files.set(path, text);
    return path;
  }
}

/** Files are told apart by their last name alone, since the script may change directory. */
export function fileKey(path: string): string {
  return path.startsWith('/dev/fd/') ? path : path.slice(path.lastIndexOf('/') + 1);
}
