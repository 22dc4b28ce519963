import { getOrCreate } from '../collections.js';
import type { Field, NewValue, Operation } from './operation.js';

const CONFLICT = 'two fixes change the same key in different ways';

function mergeValues(values: readonly NewValue[]): NewValue {
  const [first = ''] = values;
  if (values.some((value) => typeof value === 'string')) {
    if (values.some((value) => value !== first)) throw new Error(CONFLICT);
    return first;
  }
  const byKey = new Map<string, Field[]>();
  for (const field of values.flat() as Field[])
    getOrCreate(byKey, field.key.toLowerCase(), (): Field[] => []).push(field);
  return [...byKey.values()].map((fields) => ({
    ...(fields[0] as Field),
    value: mergeValues(fields.map(({ value }) => value)),
  }));
}

function mergeGroup(group: readonly Operation[]): Operation {
  const first = group[0] as Operation;
  if (group.some(({ kind }) => kind !== first.kind)) throw new Error(CONFLICT);
  const ofKind = <Kind extends Operation['kind']>(kind: Kind): Extract<Operation, { kind: Kind }>[] =>
    group.filter((each): each is Extract<Operation, { kind: Kind }> => each.kind === kind);
  switch (first.kind) {
    case 'splice':
      return {
        ...first,
        splices: ofKind('splice').flatMap(({ splices }) => splices),
        blockColumn: ofKind('splice').find(({ blockColumn }) => blockColumn)?.blockColumn,
      };
    case 'add':
      return { ...first, field: { ...first.field, value: mergeValues(ofKind('add').map(({ field }) => field.value)) } };
    case 'replace':
      return { ...first, value: mergeValues(ofKind('replace').map(({ value }) => value)) };
    case 'remove':
    case 'uncomment':
      return first;
  }
}

/** One operation per scalar and per key, so that two fixes which each add `env:` add it once. Throws if they disagree. */
export function mergeOperations(operations: readonly Operation[]): Operation[] {
  const groups = new Map<object, Map<string, Operation[]>>();
  for (const operation of new Set(operations)) {
    const [node, key] =
      operation.kind === 'splice'
        ? [operation.scalar, '']
        : [operation.mapping, operation.kind === 'add' ? operation.field.key : operation.entry.key.value];
    const byKey = getOrCreate(groups, node, () => new Map<string, Operation[]>());
    getOrCreate(byKey, key.toLowerCase(), (): Operation[] => []).push(operation);
  }
  return [...groups.values()].flatMap((byKey) => [...byKey.values()].map(mergeGroup));
}
