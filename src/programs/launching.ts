// The command that another one ends up running.
import { dropHead, headOf } from '../value/text.js';
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';
import { assignmentIn, hasWord, programName, takingValues, wordMatches } from './arguments.js';
import { programNamed } from './catalogue.js';

export interface Unwrapped {
  argv: Value[];
  /** `NAME=value` words that a wrapper such as `env` was given. */
  assignments: [string, Value][];
}

/** The command that `sudo`, `env`, `timeout` and the like end up running. */
export function unwrap(words: readonly Value[]): Unwrapped {
  const assignments: [string, Value][] = [];
  let at = 0;
  for (;;) {
    const name = programName(words[at] ?? '') ?? '';
    const { wrapper } = programNamed(name);
    if (!wrapper || (name === 'command' && wordMatches(words[at + 1], /^-[vV]$/))) break;
    let durationAhead = wrapper.takesDuration === true;
    for (at++; at < words.length; at++) {
      const word = words[at] ?? '';
      const assignment = assignmentIn(word);
      if (assignment) assignments.push(assignment);
      else if (isKnown(word) && wrapper.valueOptions?.includes(word)) at++;
      else if (headOf(word).startsWith('-')) continue;
      else if (durationAhead || wordMatches(word, /^\d+$/)) durationAhead = false;
      else break;
    }
  }
  return { argv: words.slice(at), assignments };
}

/** Whether a command that these words wrap still has the variables of its caller. */
export function keepsEnvironment(wrappers: readonly Value[]): boolean {
  const names = wrappers.map((word) => programName(word) ?? '');
  const resets = names.includes('env') && wrappers.some((word) => headOf(word).startsWith('-'));
  return !resets && !names.some((name) => programNamed(name).wrapper?.dropsEnvironment);
}

/** The wrapper that joins its command into one text and parses that again, if there is one. */
export function shellAmong(wrappers: readonly Value[]): string | undefined {
  const names = wrappers.map(programName);
  if (names.includes('sudo') && hasWord(wrappers, /^(-[EHn]*[is][EHnu]*|--login|--shell)$/)) return 'the shell of sudo';
  const splits = names.includes('env') && wrappers.some((word) => /^(-S|--split-string)/.test(headOf(word)));
  return splits ? 'env -S' : undefined;
}

/** The variables that a command line sets for the code further along it, as in `docker run -e NAME=value`. */
export function variablesPassedIn(argv: readonly Value[]): [string, Value][] {
  return argv.flatMap((word, at) => {
    const isJoined = headOf(word).startsWith('--env=');
    if (!isJoined && !wordMatches(argv[at - 1], /^(-e|--env|env)$/)) return [];
    const assignment = assignmentIn(isJoined ? dropHead(word, '--env='.length) : word);
    return assignment ? [assignment] : [];
  });
}

const LAUNCHER_VALUES = takingValues(
  '-p --package --from --with --python --group --extra --project --spec --name -I -n -P -L -d',
);

export interface Launched {
  /** The launcher's own options. */
  options: Value[];
  /** Empty where it is given nothing to run. */
  argv: Value[];
}

/** The command that a launcher such as `npx` runs. Undefined if this is no such call. */
export function launchedBy(name: string, args: readonly Value[]): Launched | undefined {
  const words = programNamed(name).launcher?.after.find((way) => way.every((word, at) => args[at] === word));
  if (!words) return undefined;
  let at = words.length;
  for (let word; headOf((word = args[at])).startsWith('-');)
    at += 1 + (typeof word === 'string' ? LAUNCHER_VALUES(word) : 0);
  return { options: args.slice(words.length, at), argv: unwrap(args.slice(at)).argv };
}
