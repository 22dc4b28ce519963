import { lookUp, wordSet } from '../collections.js';

/** `/usr/bin/Python3.exe` as `python3`. Marks in the name survive. */
export function programName(word: string): string {
  const name = word.slice(Math.max(word.lastIndexOf('/'), word.lastIndexOf('\\')) + 1);
  return name.endsWith('.exe') ? name.slice(0, -4).toLowerCase() : name;
}

/** Programs that run the rest of their command line, and their options that take a value. */
const WRAPPERS: Record<string, ReadonlySet<string>> = {
  sudo: wordSet('-u -g -C -D -h -p --user --group'),
  doas: wordSet('-u'),
  env: wordSet('-u -C --unset --chdir'),
  timeout: wordSet('-s -k --signal --kill-after'),
  nice: wordSet('-n'),
  ionice: wordSet('-c -n'),
  stdbuf: wordSet('-i -o -e'),
  'xvfb-run': wordSet('-s -n -e -f --server-args'),
  exec: wordSet('-a'),
  time: wordSet('-f -o'),
  retry: wordSet('-t -d'),
  ...Object.fromEntries(
    ['command', 'builtin', 'nohup', 'setsid', 'busybox', 'cross-env'].map((name) => [name, new Set()]),
  ),
};

export interface Unwrapped {
  argv: string[];
  /** `NAME=value` words that a wrapper such as `env` was given. */
  assignments: [string, string][];
}

/** The command that `sudo`, `env`, `timeout` and the like end up running. */
export function unwrap(words: readonly string[]): Unwrapped {
  const assignments: [string, string][] = [];
  let at = 0;
  for (let options; (options = lookUp(WRAPPERS, programName(words[at] ?? '')));) {
    const wrapper = programName(words[at] ?? '');
    if (wrapper === 'command' && /^-[vV]$/.test(words[at + 1] ?? '')) break;
    let durationAhead = wrapper === 'timeout';
    for (at++; at < words.length; at++) {
      const word = words[at] ?? '';
      const [, name, value] = /^(\w+)=(.*)$/s.exec(word) ?? [];
      if (name) assignments.push([name, value ?? '']);
      else if (options.has(word)) at++;
      else if (word.startsWith('-') || /^\d+$/.test(word)) durationAhead &&= word.startsWith('-');
      else if (durationAhead) durationAhead = false;
      else break;
    }
  }
  return { argv: words.slice(at), assignments };
}

/** Whether a command that these words wrap still has the variables of its caller. */
export function keepsEnvironment(wrappers: readonly string[]): boolean {
  const names = wrappers.map(programName);
  const resets = names.includes('env') && wrappers.some((word) => word.startsWith('-'));
  return !resets && !names.includes('sudo') && !names.includes('doas');
}

/** The wrapper that joins its command into one text and parses that again, if there is one. */
export function shellAmong(wrappers: readonly string[]): string | undefined {
  const names = wrappers.map(programName);
  const has = (option: RegExp): boolean => wrappers.some((word) => option.test(word));
  if (names.includes('sudo') && has(/^(-[EHn]*[is][EHnu]*|--login|--shell)$/)) return 'the shell of sudo';
  return names.includes('env') && has(/^(-S|--split-string)/) ? 'env -S' : undefined;
}

/** The variables that a command line sets for the code further along it, as in `docker run -e NAME=value`. */
export function variablesPassedIn(argv: readonly string[]): [string, string][] {
  return argv.flatMap((word, at): [string, string][] => {
    const [, option, name, value = ''] = /^(--env=)?(\w+)=(.*)$/s.exec(word) ?? [];
    return name && (option || /^(-e|--env|env)$/.test(argv[at - 1] ?? '')) ? [[name, value]] : [];
  });
}

/** The values of an option, whether given as `-x value`, `-xvalue`, `--name value` or `--name=value`. */
export function optionValues(args: readonly string[], ...names: string[]): string[] {
  return args.flatMap((arg, index) => {
    if (names.includes(arg)) return [args[index + 1] ?? ''];
    const prefix = names
      .map((name) => (name.startsWith('--') ? `${name}=` : name))
      .find((name) => arg.startsWith(name));
    return prefix ? [arg.slice(prefix.length)] : [];
  });
}

/** The arguments that are neither options nor, by `arity`, the values of options. */
export function operandsOf(args: readonly string[], arity: (option: string) => number = () => 0): string[] {
  const operands: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? '';
    if (/^-./.test(arg)) at += arity(arg);
    else operands.push(arg);
  }
  return operands;
}

/** An `arity` for options that take one value each. */
export function takingValues(options: string): (option: string) => number {
  const names = wordSet(options);
  return (option) => (names.has(option) ? 1 : 0);
}
