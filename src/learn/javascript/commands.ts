// The programs that an action starts.
import { uniqueBy } from '../../collections.js';
import { exactly, PROCESS_FUNCTIONS, PROCESS_OBJECTS } from '../../script/javascript/names.js';
import { argumentsOf, calleeOf, isFunction, lastNameIn } from '../../script/javascript/outline.js';
import { split } from '../../value/text.js';
import { joined, keyOf, UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { placeIn, textAround, writtenText } from './module.js';
import type { Reading } from './reading.js';
import { elementsOf, textOf } from './spelling.js';
import type { CallSite, Deed, Sighting, Survey } from './survey.js';

export type Command = Extract<Deed, { kind: 'command' | 'command-line' }>;

const FUNCTION = exactly(PROCESS_FUNCTIONS);
const OBJECT = exactly(PROCESS_OBJECTS, 'i');
/** What stands near the toolkit's own processes: those that unpack, cache, tell the system's version or run any other. */
const PLUMBING =
  /\b(tar|unzip|xar|7z\w*|zstd|sw_vers|lsb_release|powershell|pwsh)\b|_getSpawn|ToolRunner|StringDecoder/;

export const lineOf = (command: Command): Value =>
  command.kind === 'command' ? joined(command.argv, ' ') : command.code;

/** The name of the function that starts a process here, even if it was renamed or made into a promise. */
function starterOf(survey: Survey, { callee, node, scope, name, receiver, args }: CallSite): string | undefined {
  if (FUNCTION.test(name) || (name === '$' && node.type === 'TaggedTemplateExpression')) return name;
  if (callee.type === 'MemberExpression') {
    const isCompiledImport = node.type === 'CallExpression' && node.callee.type === 'SequenceExpression';
    return name === 'exec' && (isCompiledImport || OBJECT.test(receiver) || args[1]?.node.type === 'ArrayExpression')
      ? name
      : undefined;
  }
  if (!/exec|spawn/i.test(name)) return undefined;
  const [binding] = survey.bindings().of(name, scope);
  const given = binding?.kind === 'expression' ? binding.given.node : undefined;
  if (isFunction(given)) return undefined;
  const [wrapped] =
    given?.type === 'CallExpression' && lastNameIn(calleeOf(given)) === 'promisify' ? argumentsOf(given) : [];
  const original = wrapped
    ? lastNameIn(wrapped)
    : binding?.kind === 'import'
      ? binding.name
      : (binding?.members.at(-1) ?? name);
  return original === 'exec' || FUNCTION.test(original) ? original : undefined;
}

function commandOf(reading: Reading, { args: [first, second], module, receiver }: CallSite, starter: string): Command {
  const code = first ? textOf(reading, first) : UNKNOWN;
  const elements = second && elementsOf(reading, second);
  if (elements) return { kind: 'command', argv: [...split(code, ' '), ...elements].filter(Boolean) };
  // The `exec` of @actions/exec starts no shell.
  const isNodes =
    /child|^cp/i.test(receiver) ||
    (!module.isBundle && /child_process/.test(module.text) && !module.text.includes('@actions/exec'));
  const isShell = starter === 'execSync' || (starter === 'exec' && isNodes);
  const given = second && reading.resolve(second);
  const mayHaveList = !isShell && given !== undefined && given !== 'absent' && given.node.type !== 'ObjectExpression';
  return { kind: 'command-line', code: mayHaveList ? joined([code, UNKNOWN], ' ') : code, isShell };
}

function isPlumbing({ module, node, args }: CallSite): boolean {
  return (
    module.isBundle && !/^(git|gh)\b/.test(writtenText(args[0]?.node) ?? '') && PLUMBING.test(textAround(module, node))
  );
}

export function commandsIn(survey: Survey): (Sighting & Command)[] {
  return survey.calls.flatMap((call) => {
    const starter = starterOf(survey, call);
    if (!starter || isPlumbing(call)) return [];
    const commands = survey.ask((reading) => commandOf(reading, call, starter));
    const evidence = `${placeIn(call.module, call.node)}: ${starter}`;
    return uniqueBy(commands, (command) => keyOf(lineOf(command))).map((command) => ({ ...command, evidence }));
  });
}
