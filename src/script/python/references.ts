// What a Python program takes from modules.
import { valueFrom } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { leadingReference } from '../structures.js';

/** `path` is dotted. That of a relative import has an empty root. */
export function libraryValue(path: string): Value {
  const [root = '', ...members] = path.split('.');
  return valueFrom({ kind: 'reference', from: 'module', root, members });
}

/** Such as `subprocess.run`, if the alternative is a module or comes from one. */
export function libraryPathOf(value: Value): string | undefined {
  const reference = leadingReference(value);
  return reference?.from === 'module' ? [reference.root, ...reference.members].join('.') : undefined;
}

export const rootOf = (path: string): string => path.split('.', 1)[0] ?? '';

/** A function or class that the program defines. */
export const definitionValue = (name: string): Value =>
  valueFrom({ kind: 'reference', from: 'global', root: name, members: [] });
