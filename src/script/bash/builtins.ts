// What a command does to the shell's own variables and files.
import { lookUp } from '../../collections.js';
import { operandsOf, optionValues, takingValues } from '../command-line.js';
import { carried, HARMLESS, hasMarks, withoutInfluence } from '../marks.js';
import { reevaluated } from '../refusals.js';
import { acceptsOnlyHarmless } from '../sanitizers.js';
import { printfText } from './output.js';
import { WORD_BREAK } from './state.js';
import type { ShellState } from './state.js';

type Builtin = (state: ShellState, args: readonly string[], stdin: string) => void;

export const INTEGER_TEST = /^-(eq|ne|lt|le|gt|ge)$/;

const nameIn = (assignment: string): string => assignment.replace(/\+?=.*/s, '');

function setNamed(state: ShellState, name: string, value: string): void {
  if (!hasMarks(name)) return state.set(name, value);
  state.hazards.add(name + value, reevaluated.variableName());
  state.assignsUnnamed = true;
}

const declare: Builtin = (state, args) => {
  const options = args.filter((arg) => /^-[a-zA-Z]+$/.test(arg)).join('');
  for (const operand of operandsOf(args)) {
    const [, name = operand, append, value] = /^([^=]*?)(\+?)=(.*)$/s.exec(operand) ?? [];
    if (options.includes('i')) state.integers.add(name);
    if (options.includes('A')) state.associative.add(name);
    if (options.includes('n')) state.hazards.add(operand, reevaluated.variableName());
    // Bash parses a quoted "(a b)" again to find the array's elements.
    if (/a/i.test(options) && !value?.startsWith(WORD_BREAK)) state.hazards.add(operand, reevaluated.shell('declare'));
    const given = options.includes('n') && value ? state.get(value) : (value ?? '');
    if (value !== undefined || hasMarks(name)) setNamed(state, name, (append ? state.get(name) : '') + given);
  }
};

const declareLocal: Builtin = (state, args, stdin) => {
  if (!args.includes('-g')) for (const operand of operandsOf(args)) state.shadow(nameIn(operand));
  declare(state, args, stdin);
};

function reading(optionsWithValues: string, defaultName: string): Builtin {
  return (state, args, stdin) => {
    const names = operandsOf(args, takingValues(optionsWithValues));
    for (const name of names.length > 0 ? names : [defaultName]) setNamed(state, name, carried(stdin) + HARMLESS);
  };
}

const read = reading('-d -n -N -p -t -u', 'REPLY');
const mapfile = reading('-d -n -O -s -u -C -c', 'MAPFILE');

/** These set up a tool, and leave a workflow's own variables alone. */
const SETUP_SCRIPT = /(activate|profile|rc|cargo\/env|nvm\.sh|conda\.sh|sdkman-init\.sh)$/;

const source: Builtin = (state, [path = '']) => {
  if (!SETUP_SCRIPT.test(path)) state.assignsUnnamed = true;
};

const test: Builtin = (state, args) => {
  args.forEach((arg, at) => {
    if (INTEGER_TEST.test(arg))
      state.hazards.add(withoutInfluence(`${args[at - 1]}${args[at + 1]}`), reevaluated.arithmetic());
    if (arg === '-v') state.hazards.add(args[at + 1] ?? '', reevaluated.variableName());
  });
};

const copy: Builtin = (state, args) => {
  const [from = '', to = ''] = operandsOf(args, takingValues('-m'));
  if (state.read(from)) state.append(to, state.read(from));
};

const changeDirectory: Builtin = (state, args) => {
  const [target = '~'] = operandsOf(args);
  state.directory = /^[/~\uE000]/.test(target) ? target : `${state.directory}/${target}`;
};

const BUILTINS: Record<string, Builtin> = {
  export: (state, args, stdin) => {
    for (const operand of operandsOf(args)) state.exported.add(nameIn(operand));
    declare(state, args, stdin);
  },
  declare: declareLocal,
  typeset: declareLocal,
  local: declareLocal,
  readonly: declare,
  source,
  '.': source,
  read,
  mapfile,
  readarray: mapfile,
  test,
  '[': test,
  cp: copy,
  mv: copy,
  install: copy,
  ln: copy,
  cd: changeDirectory,
  pushd: changeDirectory,
  grep: (state, args, stdin) => {
    const quiet = args.some((arg) => /^(-[a-zA-Z]*q[a-zA-Z]*|--quiet)$/.test(arg));
    if (quiet && acceptsOnlyHarmless(operandsOf(args)[0] ?? '')) state.validate(stdin.replace(/\n$/, ''));
  },
  popd: (state) => (state.directory = '.'),
  unset: (state, args) => operandsOf(args).forEach((name) => setNamed(state, name, '')),
  tee: (state, args, stdin) => operandsOf(args).forEach((path) => state.append(path, stdin)),
  dd: (state, args, stdin) => optionValues(args, 'of=').forEach((path) => state.append(path, stdin)),
  shift: (state) => state.shufflePositional(),
  getopts: (state) => state.set('OPTARG', carried(state.get('@')) + HARMLESS),
  set: (state, args) => {
    const operands = operandsOf(args, (option) => (option.endsWith('o') ? 1 : 0)).filter((arg) => !arg.startsWith('+'));
    if (operands.length > 0) state.positional = operands;
  },
  printf: (state, args) => {
    const [name] = optionValues(args.slice(0, 2), '-v');
    if (name) setNamed(state, name, printfText(args.slice(2)));
    // A value that opens the format could be -v, and name a variable with the next argument.
    else if (args.length > 1 && hasMarks(args[0]?.charAt(0) ?? ''))
      state.hazards.add(args[0] ?? '', reevaluated.program('printf', `printf '%s' "$NAME"`));
  },
};

export function applyBuiltin(state: ShellState, name: string, args: readonly string[], stdin: string): void {
  lookUp(BUILTINS, name)?.(state, args, stdin);
}
