// What one PowerShell command loads or runs, and what it gives a function's parameters.
import { groupBy } from '../../collections.js';
import { unwrap } from '../../programs/launching.js';
import { headOf, mapText, outlineOf } from '../../value/text.js';
import { isKnown, UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { alternativesIn, anyOf } from '../../value/widen.js';
import { invocationOf } from '../activity.js';
import type { Effect } from '../activity.js';
import { withPossibleToken } from '../possible-token.js';
import {
  ANY_KEY,
  asObject,
  asText,
  EMPTY,
  flattened,
  hasEntries,
  payloadOf,
  sequenceOf,
  spreadOf,
  wordsIn,
} from '../structures.js';
import type { Parameter } from './definitions.js';

const WEB_COMMAND = /^(invoke-restmethod|invoke-webrequest|irm|iwr)$/i;
const IMPORT_VALUES = /^-(scope|prefix|function|cmdlet|variable|alias|argumentlist|\w+version|(error|warning)action)$/i;

/** An argument. A splatted one whose keys are not all known keeps its `@name`. */
export type Argument = { value: Value; unknownSplat?: string };

/** The arguments that `@name` stands for. */
export function splatted(written: string, table: Value): Argument[] {
  const alternatives = alternativesIn(table).filter((each) => !asObject(each, 'empty'));
  const byKey = groupBy(alternatives, (each) => asObject(each, 'entry')?.[0] ?? ANY_KEY);
  if (byKey.has(ANY_KEY)) return [{ value: hasEntries(table) ? UNKNOWN : table, unknownSplat: written }];
  return [...byKey].flatMap(([key, entries]) => [{ value: `-${key}` }, { value: anyOf(entries.map(payloadOf)) }]);
}

export const importsOf = (modules: Value): Effect[] =>
  alternativesIn(modules)
    .flatMap(wordsIn)
    .map((each) => ({ kind: 'import', specifier: asText(each) || UNKNOWN }));

function importedModule(args: readonly Argument[]): Value {
  const words = args.map(({ value }) => value);
  return (
    words.find((word, at) => !headOf(word).startsWith('-') && !IMPORT_VALUES.test(outlineOf(words[at - 1]))) ?? UNKNOWN
  );
}

function invocationsOf(program: Value, args: readonly Argument[]): Effect[] {
  const isWeb = WEB_COMMAND.test(outlineOf(program));
  const words = args.map(({ value, unknownSplat }, at) => {
    if (isWeb && unknownSplat) return unknownSplat;
    // Of a request, only the verb and the address are worth telling apart.
    const isPayload = isWeb && /^-(?!uri$|method$|use)/i.test(outlineOf(args[at - 1]?.value));
    return isPayload || hasEntries(value) ? flattened(value) : value;
  });
  const path = mapText(program, (text) => text.replaceAll('\\', '/'));
  const lines = alternativesIn(sequenceOf([path, ...words].map(spreadOf)));
  return lines.map((line) => invocationOf(unwrap(withPossibleToken(wordsIn(line).map(asText))).argv));
}

/** `name` is how the command is written, in lower case. */
export function commandEffects(name: string, program: Value, args: readonly Argument[]): Effect[] {
  if (name === '.') return importsOf(args[0]?.value ?? UNKNOWN);
  if (name === 'import-module' || name === 'ipmo') return importsOf(importedModule(args));
  if (name === 'using')
    return /^module$/i.test(outlineOf(args[0]?.value)) ? importsOf(importedModule(args.slice(1))) : [];
  return /^([%?]|foreach|where|export-modulemember)$/.test(name) ? [] : invocationsOf(program, args);
}

export function joinedPath(args: readonly Argument[]): Value {
  const parts = args.filter(({ value }) => !headOf(value).startsWith('-'));
  return sequenceOf(parts.flatMap(({ value }, at) => (at > 0 ? ['/', value] : [value])));
}

/** The values of the parameters that are given, and of `$args`. Undefined if only a run can tell which gets what. */
export function boundArguments(
  parameters: readonly Parameter[],
  args: readonly Argument[],
): Map<string, Value> | undefined {
  if (parameters.length > 0 && args.some(({ unknownSplat }) => unknownSplat)) return undefined;
  const bound = new Map<string, Value>();
  const positional: Value[] = [];
  for (let at = 0; at < args.length; at++) {
    const value = args[at]?.value ?? '';
    const option = isKnown(value) ? /^-(\w+):?$/.exec(value)?.[1]?.toLowerCase() : undefined;
    const parameter =
      option &&
      (parameters.find(({ name }) => name === option) ?? parameters.find(({ name }) => name.startsWith(option)));
    if (parameter) bound.set(parameter.name, parameter.isSwitch ? UNKNOWN : (args[++at]?.value ?? UNKNOWN));
    else if (parameters.length > 0 && headOf(value).startsWith('-')) return undefined;
    else positional.push(value);
  }
  const unnamed = parameters.filter(({ name, isSwitch }) => !isSwitch && !bound.has(name));
  // The last parameter may take all that remain.
  if (parameters.length > 0 && positional.length > unnamed.length) return undefined;
  positional.forEach((value, at) => unnamed[at] && bound.set(unnamed[at].name, value));
  return bound.set('args', parameters.length > 0 ? EMPTY : sequenceOf(positional.map(spreadOf)));
}
