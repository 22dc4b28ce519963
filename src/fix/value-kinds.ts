// Tells from an input's name, description and shown values whether it is one word, a path or a list of arguments.
import { wordSet } from '../collections.js';
import { lazy } from '../lazy.js';
import type { Kind } from '../script/script.js';
import { EXPRESSION } from './input-evidence.js';

const ITEMS = lazy(() =>
  wordSet(`version major minor patch tag ref branch sha hash commit digest id number num name arch architecture
  environment env url uri endpoint host hostname domain namespace region zone cluster context owner org organization
  repo repository user username actor author email image registry release channel profile depth port timeout count limit
  extension suffix prefix scope platform os token key secret project stack component type mode level format bucket
  account service app pr request condition base head remote stage slug title login team distribution language`),
);
const PATHS = lazy(() => wordSet('dir directory folder path file filename config location root workdir'));
const LISTS = lazy(() =>
  wordSet(`args arguments argument flags flag options option opts addopts params parameters switches packages
  dependencies deps extras targets goals tasks modules files filenames paths dirs directories plugins tags versions
  command cmd`),
);

const SAYS_LIST =
  /\b(space|whitespace)[ -](separated|delimited)|separated by (a )?(white ?)?spaces?|\b(extra|additional) (\w+ )?(arg|flag|option|param)/i;
const SAYS_SEVERAL = /\blist of|one or more|multiple|\(s\)/i;
const SAYS_COMMAS = /comma/i;

function kindOfName(name: string): Kind | undefined {
  const last =
    name
      .replace(/([a-z])([A-Z])/g, '$1_$2')
      .toLowerCase()
      .split(/[^a-z]+/)
      .findLast(Boolean) ?? '';
  return LISTS().has(last) ? 'list' : PATHS().has(last) ? 'path' : ITEMS().has(last) ? 'item' : undefined;
}

function kindOfValues(values: readonly string[]): Kind | undefined {
  const texts = values.map((value) => value.replaceAll(EXPRESSION, 'x').trim()).filter(Boolean);
  if (texts.some((text) => /^-|\S\s+\S/.test(text))) return 'list';
  if (texts.length > 0 && texts.every((text) => /^(true|false)$/.test(text))) return 'boolean';
  return texts.length > 0 && texts.every((text) => /^v?\d[\w.]*$|^https?:\/\//.test(text)) ? 'item' : undefined;
}

export function kindOf(name: string, description: string, values: readonly string[]): Kind {
  const [byName, byValues] = [kindOfName(name), kindOfValues(values)];
  if (byValues === 'boolean') return byValues;
  if (byName === 'list' || byValues === 'list' || SAYS_LIST.test(description)) return 'list';
  if (SAYS_SEVERAL.test(description) && !SAYS_COMMAS.test(description)) return 'unknown';
  return byName ?? byValues ?? 'unknown';
}

/** Of a value that can be any of several. One that is not known leaves the rest to decide. */
export function widestKind(kinds: readonly Kind[]): Kind {
  if (kinds.length > 0 && kinds.every((kind) => kind === 'boolean')) return 'boolean';
  return (['list', 'path', 'item'] as const).find((kind) => kinds.includes(kind)) ?? 'unknown';
}

/** The shell syntax that a description invites, as characters that stand for it. */
export function syntaxInvitedBy(description: string): string {
  const invitations: [RegExp, string][] = [
    [
      /(?<!([Rr]elative to|under|within|from|in) (the )?`?)\$[{(]?[A-Z]|(environment|env|shell) variables? (are|is|will|can|may)\b|shell (syntax|expansion)/,
      '$',
    ],
    [/(^|[\s`'"(])~\//, '~'],
    [/\bescap(e|ed|ing)\b/i, '\\'],
    [/\bquot(e|es|ed|ing)\b/i, '"'],
    [/\b(glob|wildcard)/i, '*'],
  ];
  return invitations.flatMap(([pattern, character]) => (pattern.test(description) ? character : [])).join('');
}
