import { bounded, carried, either, HARMLESS, hasMarks, influencedBy, originsIn, variableMark } from '../marks.js';
import { Hazards, reevaluated } from '../refusals.js';

/** Variables whose value some program runs. */
export const CODE_VARIABLES =
  /^(BASH_ENV|PS[0-4]|PROMPT_COMMAND|PATH|LD_PRELOAD|NODE_OPTIONS|PERL5OPT|RUBYOPT|GIT_(SSH_COMMAND|EDITOR|PAGER))$/;

/** Separates the words that one expansion gives, and the elements of an array. */
export const WORD_BREAK = '\uE002';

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
  variables = new Map<string, string>();
  positional: readonly string[] = [];
  directory = '.';

  get(name: string): string {
    if (name === '@' || name === '*') return this.positional.join(WORD_BREAK);
    if (/^[1-9]\d*$/.test(name)) return this.positional[Number(name) - 1] ?? HARMLESS;
    if (/^([0?#$!-]|RANDOM|SECONDS|LINENO)$/.test(name)) return HARMLESS;
    return this.variables.get(name) ?? variableMark(name);
  }

  /** `source` is the assignment's text, if there is one. */
  set(name: string, value: string, source = ''): void {
    const [parent, ...others] = new Set(source.match(/(?<=\$\{?)[A-Za-z_]\w*/g));
    this.parents.set(name, others.length === 0 && !/[\uE100-\uF8FF]/.test(source) ? parent : undefined);
    this.assigned.add(name);
    this.guard(name, value);
    this.variables.set(name, bounded(value));
  }

  /** The script has tested this value against a strict pattern, which also clears what was cut from it. */
  validate(value: string): void {
    if (!hasMarks(value)) return;
    const tested = new Set([...this.variables].filter(([, each]) => each === value).map(([name]) => name));
    for (const origin of originsIn(value)) {
      if (origin.kind === 'variable' && this.get(origin.name) === value) tested.add(origin.name);
    }
    for (const [name, parent] of this.parents) if (parent && tested.has(parent)) tested.add(name);
    for (const name of tested) this.variables.set(name, HARMLESS + influencedBy(this.get(name)));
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
    const before = this.variables;
    const outcomes: Map<string, string>[] = [];
    let printed = '';
    for (const alternative of alternatives) {
      this.variables = new Map(before);
      printed += alternative();
      outcomes.push(this.variables);
    }
    this.variables = new Map();
    for (const name of new Set(outcomes.flatMap((outcome) => [...outcome.keys()]))) {
      const values = new Set(outcomes.map((outcome) => outcome.get(name) ?? variableMark(name)));
      this.variables.set(name, [...values].reduce(either));
    }
    return printed;
  }

  append(path: string, text: string): void {
    const key = fileKey(path);
    this.files.set(key, (this.files.get(key) ?? '') + text);
  }

  read(path: string): string {
    return this.files.size > 0 ? (this.files.get(fileKey(path)) ?? '') : '';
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
