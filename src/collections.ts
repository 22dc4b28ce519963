export function getOrCreate<K, V>(
  map: { get(key: K): V | undefined; has(key: K): boolean; set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as V;
  const created = create();
  map.set(key, created);
  return created;
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) getOrCreate(groups, keyOf(item), (): V[] => []).push(item);
  return groups;
}

/** The first item for each key. */
export function uniqueBy<V>(items: Iterable<V>, keyOf: (item: V) => unknown): V[] {
  const firsts = new Map<unknown, V>();
  for (const item of items) getOrCreate(firsts, keyOf(item), () => item);
  return [...firsts.values()];
}

/** A set of the white-space separated words in `text`. */
export function wordSet(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}

/** Reads a table by a key that came from a user, so `constructor` and the like must not match. */
export function lookUp<V>(table: Readonly<Record<string, V>>, key: string): V | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** The index of the first item that fails `test`, given that all which pass come first. */
export function partitionPoint<V>(items: readonly V[], test: (item: V) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle] as V)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A table from rows that each give one value to several space-separated names. */
export function byName<V>(rows: readonly (readonly [names: string, value: V])[]): ReadonlyMap<string, V> {
  return new Map(rows.flatMap(([names, value]) => names.split(' ').map((name) => [name, value] as const)));
}
