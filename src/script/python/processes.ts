// The calls that start a process, by the standard library, GitPython or a function of another file.
import { unwrap } from '../../programs/launching.js';
import { headOf, outlineOf } from '../../value/text.js';
import { ANYTHING, concat, isKnown, joined, UNKNOWN, variableValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { alternativesIn } from '../../value/widen.js';
import { invocationOf } from '../activity.js';
import type { Invocation } from '../activity.js';
import { withPossibleToken } from '../possible-token.js';
import { asObject, asText, flattened, isList, sequenceOf, spreadOf, wordOf, wordsIn } from '../structures.js';
import type { TracedCall } from './call.js';
import { PROCESS_FUNCTION, RUNS_COMMANDS } from './names.js';
import { derivedFrom } from './operations.js';

const SETS_TOKEN =
  /\b(?:GH|GITHUB)_TOKEN(?:["']\s*(?:\]\s*=[^=]|:)|=[^=])|(?:putenv|setdefault)\(\s*["'](?:GH|GITHUB)_TOKEN/;

/** The variables of a program's commands. One that sets gh's token may set it to any that is in reach. */
export function environmentIn(text: string): Invocation['env'] {
  const any = concat(variableValue('GH_TOKEN'), variableValue('GITHUB_TOKEN'), ANYTHING);
  return new Map(
    SETS_TOKEN.test(text)
      ? [
          ['GH_TOKEN', any],
          ['GITHUB_TOKEN', any],
        ]
      : [],
  );
}

function invocations(commands: Value, call: TracedCall): Invocation[] {
  const usesShell = call.syntax.keywords.has('shell') && call.keyword('shell') !== 'False';
  const [cwd, stdin] = [call.keyword('cwd'), flattened(call.keyword('input'))];
  const directory = isKnown(cwd) && cwd !== '' ? cwd : '.';
  return alternativesIn(commands || UNKNOWN).flatMap((command) => {
    if (asObject(command, 'empty')) return [];
    const words = withPossibleToken(
      asObject(command, 'entry') ? [derivedFrom([command])] : wordsIn(command).map(asText),
    );
    const isLine = usesShell || (!isList(command) && outlineOf(joined(words)).includes(' '));
    return { ...invocationOf(isLine ? ['sh', '-c', joined(words, ' ')] : unwrap(words).argv, stdin), directory };
  });
}

function commandsGivenTo(path: string, call: TracedCall): Value {
  if (path.endsWith('_exec')) return call.listFrom(0);
  const [, family, form] = /^os\.(exec|spawn|posix_spawn)([lv]?)/.exec(path) ?? [];
  if (!family) return call.argument(0, path.startsWith('subprocess') ? 'args' : 'cmd');
  // These are given the program, and then all its words, the first included.
  const position = family === 'spawn' ? 2 : 1;
  return form === 'l' ? call.listFrom(position) : call.argument(position);
}

const prefixed = (words: readonly string[], rest: Value): Value => sequenceOf([...words.map(wordOf), rest]);

function gitPythonCommands([owner, method = '']: readonly string[], call: TracedCall): Value {
  if (method === 'execute') return call.argument(0, 'command');
  if (owner === 'git' || (owner === 'client' && method === 'push'))
    return prefixed(['git', method.replaceAll('_', '-')], call.listFrom(0));
  if (method === 'set_url')
    return prefixed(['git', 'remote', 'set-url', 'origin'], wordOf(call.argument(0, 'new_url')));
  if (method === 'create_remote')
    return prefixed(
      ['git', 'remote', 'add'],
      sequenceOf([wordOf(call.argument(0, 'name')), wordOf(call.argument(1, 'url'))]),
    );
  return /^(push|pull|fetch)$/.test(method) || (owner === 'index' && method === 'commit')
    ? prefixed(['git', method], '')
    : '';
}

/** What a function that this file does not show is most likely asked to run, as in `run("git push")` or `git("push")`. */
function delegatedCommands(call: TracedCall): Value[] {
  const program = /(?:^|_)(git|gh)(?:_(?:cmd|command|run|output))?$/i.exec(call.method)?.[1]?.toLowerCase();
  const runsCommands = program !== undefined || RUNS_COMMANDS.test(call.method);
  if (!runsCommands && !call.isForeign) return [];
  return alternativesIn(call.argument(0)).flatMap((first) => {
    // Which program it is told to push with, only a run can tell.
    if (!program && /^push( |$)/.test(headOf(first)) && call.isForeign)
      return sequenceOf([UNKNOWN, 'push'].map(wordOf));
    if (!runsCommands) return [];
    const words = isList(first) ? first : headOf(first).includes(' ') ? undefined : call.listFrom(0);
    if (/^(git|gh)( |$)/.test(headOf(first))) return words ?? first;
    if (!program || headOf(first) === '') return [];
    return words === undefined ? concat(program, ' ', first) : prefixed([program], spreadOf(words));
  });
}

/** `isOwn`: the program has a function of that name. */
export function processEffects(call: TracedCall, isOwn: boolean, usesGitPython: boolean): Invocation[] {
  const commands = call.libraryPaths
    .filter((path) => PROCESS_FUNCTION.test(path))
    .map((path) => commandsGivenTo(path, call) || UNKNOWN);
  for (const callee of usesGitPython ? call.callees : []) {
    const members = asObject(callee, 'git');
    if (members) commands.push(gitPythonCommands(members, call));
    else if (call.method === 'push' && !isOwn) commands.push(prefixed(['git', 'push'], ''));
    else if (call.method === 'clone_from') commands.push(prefixed(['git', 'clone'], call.listFrom(0)));
  }
  if (commands.length === 0 && !isOwn) commands.push(...delegatedCommands(call));
  return commands.filter(Boolean).flatMap((each) => invocations(each, call));
}
