// Reading the words of a command line.
import { wordSet } from '../collections.js';
import { dropHead, headOf, split } from '../value/text.js';
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';

/** `/usr/bin/Python3.exe` as `python3`. Undefined where only a run can tell the name. */
export function programName(word: Value): string | undefined {
  const name = isKnown(word)
    ? word.slice(Math.max(word.lastIndexOf('/'), word.lastIndexOf('\\')) + 1)
    : (split(word, /[/\\]/).at(-1) ?? '');
  if (!isKnown(name)) return undefined;
  return name.endsWith('.exe') ? name.slice(0, -4).toLowerCase() : name;
}

export function isOption(word: Value | undefined): boolean {
  return word !== '-' && headOf(word).startsWith('-');
}

/** Whether a word is wholly known and matches. */
export function wordMatches(word: Value | undefined, pattern: RegExp): boolean {
  return typeof word === 'string' && pattern.test(word);
}

export function hasWord(words: readonly Value[], pattern: RegExp): boolean {
  return words.some((word) => wordMatches(word, pattern));
}

/** The values of an option, whether given as `-x value`, `-xvalue`, `--name value` or `--name=value`. */
export function optionValues(args: readonly Value[], ...names: string[]): Value[] {
  const values: Value[] = [];
  args.forEach((arg, index) => {
    const head = headOf(arg);
    for (const name of names) {
      if (!head.startsWith(name)) continue;
      if (arg === name) values.push(args[index + 1] ?? '');
      else if (!name.startsWith('--')) values.push(dropHead(arg, name.length));
      else if (head[name.length] === '=') values.push(dropHead(arg, name.length + 1));
      else continue;
      return;
    }
  });
  return values;
}

/** How many values follow an option. */
export type Arity = (option: string) => number;

/** The arguments that are neither options nor, by `arity`, the values of options. */
export function operandsOf(args: readonly Value[], arity?: Arity): Value[] {
  const operands: Value[] = [];
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? '';
    if (!isOption(arg)) operands.push(arg);
    else if (arity && isKnown(arg)) at += arity(arg);
  }
  return operands;
}

/** An `arity` for options that take one value each. */
export function takingValues(options: string): Arity {
  let names: ReadonlySet<string> | undefined;
  return (option) => ((names ??= wordSet(options)).has(option) ? 1 : 0);
}

/** Splits `NAME=value`. */
export function assignmentIn(word: Value): [name: string, value: Value] | undefined {
  const name = /^\w+(?==)/.exec(headOf(word))?.[0];
  return name === undefined ? undefined : [name, dropHead(word, name.length + 1)];
}
