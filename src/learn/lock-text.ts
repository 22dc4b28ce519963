// The text of the lock: sorted, and with a line for each thing that a reviewer would check.
import { LOCK_VERSION } from '../workflow/lock.js';
import type { Fact, Learned, TextFlow } from '../workflow/lock.js';
import { sortedGrants } from '../workflow/permissions.js';

const HEADING = '# Written by `wf-hook learn`. Commit it. To overrule an entry, use `actions:` in wf-hook.yml.';
const LONGEST_TEXT = 240;

type Line = [key: string, value: string | undefined];

const byText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** JSON's strings are YAML too. Text from another repository is kept to one printable line. */
function quoted(text: string): string {
  if (/^[a-z][\w./@-]*$/i.test(text) && !/^(true|false|null)$/i.test(text)) return text;
  return JSON.stringify(text.replace(/[\p{C}\u2028\u2029]+/gu, ' '));
}

const prose = (text: string): string => quoted([...text].slice(0, LONGEST_TEXT).join(''));

function listOf(items: readonly string[]): string | undefined {
  return items.length > 0 ? `[${items.toSorted(byText).map(quoted).join(', ')}]` : undefined;
}

function mappingOf(pairs: readonly (readonly [string, string])[]): string | undefined {
  return pairs.length > 0
    ? `{ ${pairs.map(([key, value]) => `${quoted(key)}: ${quoted(value)}`).join(', ')} }`
    : undefined;
}

const written = (lines: readonly Line[]): string[] =>
  lines.flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}`));

function records<Item>(key: string, items: readonly Item[], linesOf: (item: Item) => Line[]): string[] {
  const texts = items.map((item) => `  - ${written(linesOf(item)).join('\n        ')}`);
  return items.length > 0 ? [`${key}:`, ...texts.sort(byText)] : [];
}

const factLines = ({ through, unless, evidence }: Fact): Line[] => [
  ['through', listOf(through)],
  ['unless', mappingOf([...unless].sort(([a], [b]) => byText(a, b)))],
  ['evidence', prose(evidence)],
];

const flowLines = ({ from, defaultOf, evidence }: TextFlow): Line[] => [
  ['from', quoted(from)],
  ['default-of', defaultOf && quoted(defaultOf)],
  ['evidence', prose(evidence)],
];

function entryLines(learned: Learned): string[] {
  const needs = records('needs', learned.needs, (need) => [
    ['scope', need.scope],
    ['level', need.level],
    ['reason', prose(need.reason)],
    ['certainty', need.certainty],
    ['draft', need.draft],
    ...factLines(need),
  ]);
  return [
    ...written([
      ['commit', `"${learned.commit}"`],
      ['default-token', listOf(learned.defaultToken)],
      ['declares', mappingOf(sortedGrants(learned.declares))],
      ['declares-read-all', learned.declaresReadAll ? 'true' : undefined],
      ['opaque', learned.isOpaque ? 'true' : undefined],
      ['guess', mappingOf(sortedGrants(learned.guess))],
    ]),
    ...records('unread', learned.unread, (each) => [['why', prose(each.why)], ...factLines(each)]),
    ...records('leaves', learned.leaves, (each) => [['in', quoted(each.in)], ...factLines(each)]),
    ...records('expands', learned.expands, flowLines),
    ...records('pastes', learned.pastes, flowLines),
    ...records('outputs', learned.outputs, (each) => [['name', quoted(each.name)], ...flowLines(each)]),
    // It comes last and is never left out, so that an entry which was cut short shows.
    ...(needs.length > 0 ? needs : ['needs: []']),
  ];
}

/** `entries` is by `owner/repo[/path]@ref`. */
export function lockText(entries: ReadonlyMap<string, Learned>): string {
  const body = [...entries]
    .sort(([a], [b]) => byText(a, b))
    .flatMap(([key, learned]) => [`  ${quoted(key)}:`, ...entryLines(learned).map((line) => `    ${line}`)]);
  return [HEADING, `version: ${LOCK_VERSION}`, body.length > 0 ? 'actions:' : 'actions: {}', ...body, ''].join('\n');
}
