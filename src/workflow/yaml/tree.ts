import type { Span } from '../../text/splice.js';

export type ScalarStyle = 'plain' | 'single' | 'double' | 'literal' | 'folded';

/**
 * Spans leave out anchors, tags and trailing comments. A block scalar runs from its `|` or `>` to its last visible
 * character, and a missing value is an empty plain scalar just after its `:` or `-`.
 */
export interface Scalar extends Span {
  kind: 'scalar';
  style: ScalarStyle;
  /** The text after YAML decoding. Numbers, booleans and nulls stay as they were spelt. */
  value: string;
}

export interface Entry {
  key: Scalar;
  /** An alias yields the very node that it names, so one node can stand in several places. */
  value: YamlNode;
  /** Where the alias is written, if the value is one. */
  alias?: Span;
}

/** A block mapping runs from its first key to the end of its last value. */
export interface Mapping extends Span {
  kind: 'mapping';
  flow: boolean;
  entries: Entry[];
}

/** A block sequence runs from its first `-` to the end of its last item. */
export interface Sequence extends Span {
  kind: 'sequence';
  flow: boolean;
  items: YamlNode[];
}

export type YamlNode = Scalar | Mapping | Sequence;

export interface YamlDocument {
  /** Undefined for a file that holds only comments. */
  root: YamlNode | undefined;
  /** In how many places each node stands once aliases are expanded; empty for a file without aliases. */
  occurrences: ReadonlyMap<YamlNode, number>;
}

export function entriesOf(node: YamlNode | undefined): Entry[] {
  return node?.kind === 'mapping' ? node.entries : [];
}

/** Keys match in any letter case, as most of GitHub's do. */
export function entryOf(node: YamlNode | undefined, key: string): Entry | undefined {
  if (node?.kind !== 'mapping') return undefined;
  const { entries } = node;
  // This is the hottest loop of a large run, where an iterator would show.
  for (let at = 0; at < entries.length; at++) {
    const { value } = (entries[at] as Entry).key;
    if (value === key || (value.length === key.length && value.toLowerCase() === key.toLowerCase())) return entries[at];
  }
  return undefined;
}

export function child(node: YamlNode | undefined, ...keys: string[]): YamlNode | undefined {
  let found = node;
  for (let at = 0; found && at < keys.length; at++) found = entryOf(found, keys[at] as string)?.value;
  return found;
}

/** Written with `|` or `>`. */
export function isBlockScalar({ style }: Scalar): boolean {
  return style === 'literal' || style === 'folded';
}

export function isQuotedScalar({ style }: Scalar): boolean {
  return style === 'single' || style === 'double';
}

export function isNull(node: YamlNode): boolean {
  return node.kind === 'scalar' && node.style === 'plain' && /^(|~|null|Null|NULL)$/.test(node.value);
}

export function scalarAt(node: YamlNode | undefined, ...keys: string[]): Scalar | undefined {
  const found = child(node, ...keys);
  return found?.kind === 'scalar' && !isNull(found) ? found : undefined;
}

export function textAt(node: YamlNode | undefined, ...keys: string[]): string | undefined {
  return scalarAt(node, ...keys)?.value;
}

/** The items of a sequence, or a lone value as a list of one. */
export function itemsOf(node: YamlNode | undefined): YamlNode[] {
  if (!node || isNull(node)) return [];
  return node.kind === 'sequence' ? node.items : [node];
}

/** Every scalar value at or below `node`. */
export function scalarsIn(node: YamlNode | undefined, found: Scalar[] = []): Scalar[] {
  if (node?.kind === 'scalar') found.push(node);
  else if (node?.kind === 'sequence') for (const item of node.items) scalarsIn(item, found);
  else for (const entry of entriesOf(node)) scalarsIn(entry.value, found);
  return found;
}

/** Where an entry's value is written, which for an alias is not where its node is. */
export function valueSpan(entry: Entry): Span {
  return entry.alias ?? entry.value;
}

export function occurrencesOf(document: YamlDocument, node: YamlNode): number {
  return document.occurrences.get(node) ?? 1;
}
