// The calls that start a process.
import { split } from '../../value/text.js';
import type { Reference } from '../../value/origin.js';
import type { Value } from '../../value/value.js';
import type { Call } from './call.js';
import { exactly, PROCESS_FUNCTIONS, PROCESS_MODULES, PROCESS_OBJECTS } from './names.js';
import { lastNameIn } from './outline.js';
import { lastNameOf, pathOf } from './references.js';

const FUNCTION = exactly(PROCESS_FUNCTIONS);
const MODULE = exactly(PROCESS_MODULES);
const OBJECT = exactly(PROCESS_OBJECTS, 'i');

export function startsProcess(reference: Reference): boolean {
  const name = lastNameOf(reference);
  if (FUNCTION.test(name)) return true;
  const isOfProcesses = reference.from === 'module' && MODULE.test(reference.root);
  if (name === '$') return isOfProcesses;
  return name === 'exec' && (isOfProcesses || (reference.from === 'global' && pathOf(reference) === 'exec'));
}

export function isProcessCall(call: Call): boolean {
  const { method, callee, isTag } = call;
  if (FUNCTION.test(method) || (isTag && method === '$')) return true;
  if (callee.type !== 'MemberExpression') {
    return method === 'exec'
      ? call.callees.some(({ from }) => from !== 'result')
      : call.namedCallees.some(startsProcess);
  }
  return method === 'exec' && (OBJECT.test(lastNameIn(callee.object)) || call.callees.some(startsProcess));
}

/** The words of a process call that passes its arguments as a list and starts no shell. */
export function argumentList(call: Call): Value[] | undefined {
  const elements = call.elementsOf(1);
  if (!elements) return undefined;
  const mayStartShell = call.argumentNodes
    .slice(2)
    .some((_, at) => call.propertiesOf(at + 2)?.named.has('shell') !== false);
  // The functions of @actions/exec have no option for a shell.
  const isToolkit = (): boolean =>
    call.callees.some((callee) => /^(@actions\/)?exec\.(exec|getExecOutput)$/.test(pathOf(callee)));
  return mayStartShell && !isToolkit() ? undefined : [...split(call.argument(0), ' '), ...elements];
}
