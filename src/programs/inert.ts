import { wordSet } from '../collections.js';
import type { Value } from '../value/value.js';
import { wordMatches } from './arguments.js';
import { programNamed } from './catalogue.js';

const POWERSHELL_VERBS = wordSet(`get set new add remove write out copy move test join split select where foreach sort
  convertto convertfrom expand compress resolve rename push pop format measure install`);

/** Whether a command makes no use of a GitHub token in its environment, beyond downloading public files. */
export function isInert(name: string, args: readonly Value[]): boolean {
  const { token } = programNamed(name);
  if (token === 'plain' || token === 'inert') return true;
  if (args.length === 1 && wordMatches(args[0], /^(--version|--help|-v|-V|version)$/)) return true;
  // PowerShell's own commands are named Verb-Noun. Modules for GitHub name theirs the same way.
  const verb = /^([A-Z]\w+)-(?!GitHub)[A-Z]\w+$/.exec(name)?.[1];
  if (verb) return POWERSHELL_VERBS.has(verb.toLowerCase());
  if (typeof token !== 'object') return false;
  const [subcommand, next] = args.filter((word) => !wordMatches(word, /^(\+.*|buildx|compose|image)$/));
  if (next === 'run' && (subcommand === 'tool' || subcommand === 'pub')) return false;
  return typeof subcommand === 'string' && token.inertSubcommands.has(subcommand);
}
