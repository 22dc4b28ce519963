// What an unquoted input's place in a command says that it is, where its name and description do not.
import { groupBy } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import type { HoleTraits, Kind, RewriteContext } from '../script.js';
import type { Place } from './places.js';

export interface RewriteTarget {
  masked: string;
  holes: readonly Span[];
  places: readonly Place[];
  /** The script changes `IFS`, so a variable splits otherwise than pasted text did. */
  changesSplitting: boolean;
}

/** What stands beside a hole in its word, and beside that word in its command. */
export interface Surroundings {
  before: string;
  after: string;
  previous: string;
  following: string[];
}

export const isTest = (command = ''): boolean => command === 'test' || command === '[';

/** No command needs more of its words looked at, and a long one would take a search for each of its holes. */
const NEARBY = 80;

export function surroundingsOf({ masked, holes, places }: RewriteTarget, hole: number): Surroundings {
  const [{ word, invocation }, span] = [places[hole] as Place, holes[hole] as Span];
  if (!word) return { before: '', after: '', previous: '', following: [] };
  const wordsIn = (start: number, end: number): string[] => masked.slice(start, end).match(/[^\s\\]\S*/g) ?? [];
  const { pos, end } = invocation ?? word;
  return {
    before: masked.slice(word.pos, span.start),
    after: masked.slice(span.end, word.end),
    previous: wordsIn(Math.max(pos, word.pos - NEARBY), word.pos).at(-1) ?? '',
    following: wordsIn(word.end, Math.min(end, word.end + NEARBY)),
  };
}

function kindByPlace(target: RewriteTarget, hole: number, { nameWords }: HoleTraits): Kind {
  const { command, isRedirected, quoting, role } = target.places[hole] as Place;
  const { before, after, previous } = surroundingsOf(target, hole);
  if (quoting !== 'bare' || (role !== 'argument' && !isRedirected)) return 'unknown';
  if (/^[\w.:/-]+=$|[/:@]/.test(before) || (before !== '' && after !== '')) return 'item';
  if (before !== '') return 'unknown';
  if (isRedirected || after.startsWith('/') || /^(cd|pushd)$/.test(command ?? '')) return 'path';
  if (isTest(command)) return /^-[a-mo-y]$/.test(previous) ? 'path' : 'item';
  const optionWords = previous.startsWith('--') ? previous.toLowerCase().split(/[^a-z]+/) : [];
  return optionWords.at(-1) === nameWords.at(-1) ? 'item' : 'unknown';
}

const kindsByIdentity = new WeakMap<readonly Place[], Map<string, Kind>>();

/** One place that shows what a value is decides for the script's others, so that it gets one verdict. */
function kindByAnyPlace(target: RewriteTarget, context: RewriteContext): Map<string, Kind> {
  let known = kindsByIdentity.get(target.places);
  if (!known) {
    const bare = [...target.places.keys()].filter((hole) => target.places[hole]?.quoting === 'bare');
    const groups = [...groupBy(bare, (hole) => context.traitsOf(hole).identity)];
    const kindOf = (holes: number[]): Kind => {
      const kinds = holes.map((hole) => kindByPlace(target, hole, context.traitsOf(hole)));
      return (['path', 'item'] as const).find((kind) => kinds.includes(kind)) ?? 'unknown';
    };
    known = new Map(groups.map(([identity, holes]) => [identity, kindOf(holes)]));
    kindsByIdentity.set(target.places, known);
  }
  return known;
}

export function kindAt(target: RewriteTarget, hole: number, context: RewriteContext): Kind {
  const traits = context.traitsOf(hole);
  const kind =
    traits.kind === 'unknown' ? (kindByAnyPlace(target, context).get(traits.identity) ?? 'unknown') : traits.kind;
  // The shell expands `~` only at the start of a word.
  return kind === 'path' && surroundingsOf(target, hole).before !== '' ? 'item' : kind;
}
