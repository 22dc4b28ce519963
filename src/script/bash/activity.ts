import type { ParsedScript } from 'unbash';
import { soleVariable } from '../../value/flow.js';
import { isKnown } from '../../value/value.js';
import { covers } from '../../value/widen.js';
import type { Activity, Effect } from '../activity.js';
import { runnerFileIn } from '../runner-files.js';
import { mayUseCredentials } from './launcher.js';
import { someNode, writtenName } from './syntax.js';
import type { Trace } from './trace.js';

/** Whether a script runs only its own functions and programs such as `echo` and `cp`, and so needs no tracing. */
export function runsOnlyPlainPrograms(tree: ParsedScript): boolean {
  const functions = new Set(
    tree.commands.flatMap(({ command }) => (command.type === 'Function' ? command.name.value : [])),
  );
  return !someNode(tree, (node) => {
    if (node.type === 'Script') return Boolean(node.errors?.length);
    if (node.type !== 'Command' || !node.name) return false;
    const name = writtenName(node);
    return !functions.has(name ?? '') && mayUseCredentials(name);
  });
}

export function activityOf({ program, state, invocations }: Trace): Activity {
  const logins = invocations.filter(({ argv }) => argv.includes('login'));
  const writes = state.files.all().flatMap(({ name, content }): Effect[] => {
    if (isKnown(content) || (runnerFileIn(soleVariable(name)) ?? 'path') !== 'path') return [];
    const isPassing = (isKnown(name) && /^\d$/.test(name)) || logins.some(({ stdin }) => covers(stdin, content));
    return isPassing ? [] : [{ kind: 'file-write', name, content }];
  });
  return { coverage: program.parses ? 'whole' : 'partial', effects: [...writes, ...invocations] };
}
