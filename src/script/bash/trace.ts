// Traces a whole shell script.
import type { ParsedScript, SyntaxNode } from 'unbash';
import { reevaluated } from '../../programs/reevaluated.js';
import { headOf } from '../../value/text.js';
import { isKnown, joined, keyOf, valueFrom } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Invocation } from '../activity.js';
import { looksLikeCode } from '../hazards.js';
import type { ShellMask } from '../mask.js';
import { OPEN_ARGUMENTS } from '../positional.js';
import { Calls } from './calls.js';
import { ShellProgram } from './program.js';
import type { ShellState } from './state.js';
import { applySummary, replay, summaryOf } from './summary.js';
import type { Summary } from './summary.js';
import { Tracer } from './tracer.js';

export interface Trace {
  program: ShellProgram;
  state: ShellState;
  invocations: Invocation[];
  printed: Value;
}

function summarise(program: ShellProgram, calls: Calls, body: SyntaxNode): Summary {
  const tracer = new Tracer(program, calls, body);
  const printed = tracer.state.inFunction(OPEN_ARGUMENTS, () =>
    tracer.run(body, valueFrom({ kind: 'standard-input' })),
  );
  for (const path of tracer.outputFiles) tracer.state.append(path, printed);
  return summaryOf(tracer, printed);
}

/** Finishing one leftover can call a function, and so leave more. */
function finishLeftovers(tracer: Tracer, calls: Calls): void {
  const { program, state } = tracer;
  const { leftovers } = program;
  while (leftovers.invocations.length + leftovers.circularCalls.length > 0) {
    const resolve = leftovers.resolver(new Map(state.variables), program.budget);
    for (const { owner, ...recorded } of leftovers.invocations.splice(0)) {
      replay(recorded, tracer, (value) => resolve(owner, value));
    }
    for (const { owner, callee, args, stdin } of leftovers.circularCalls.splice(0)) {
      const summary = calls.summaryFor(callee);
      const given = args.map((arg) => resolve(owner, arg));
      if (summary) state.branch([() => applySummary(summary, tracer, given, resolve(owner, stdin)), () => '']);
    }
  }
}

/** The script's arguments are left open, so that one trace serves every step that calls it. Throws past the budget. */
export function traceBash(tree: ParsedScript | undefined, mask: ShellMask, stdin: Value): Trace {
  const program = new ShellProgram(mask);
  const calls: Calls = new Calls(program, (body) => summarise(program, calls, body));
  const tracer = new Tracer(program, calls, undefined);
  const { state, launcher } = tracer;
  if (!tree) program.parses = false;

  const outputs = [tracer.run(tree, stdin)];
  // A trap sees the variables as they are when it fires.
  for (const code of [...program.traps]) tracer.nested(code, undefined, '');
  // A function that is never called by name may still be, by a trap or by a script that sources this one.
  for (const body of program.functions.values()) if (!calls.wasCalled(body)) outputs.push(tracer.call(body, [], ''));
  const printed = joined(outputs);
  finishLeftovers(tracer, calls);

  for (const path of tracer.outputFiles) state.append(path, printed);
  for (const { name, content } of state.files.all()) {
    const isRun = isKnown(name) ? program.filesRun.has(name) : launcher.filesRun.has(keyOf(name));
    const isCode = isRun || looksLikeCode(name) || headOf(content).startsWith('#!');
    if (isCode) state.hazards.add(content, reevaluated.writtenScript());
  }
  for (const name of [...program.filesRun, ...launcher.filesRun.keys()])
    state.hazards.add(valueFrom({ kind: 'file', name }), reevaluated.writtenScript());
  return { program, state, invocations: launcher.invocations.inOrder(), printed };
}
