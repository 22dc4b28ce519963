// The flows of text through an action or workflow that `wf-hook learn` has read.
import type { Learned, TextFlow } from '../workflow/lock.js';
import type { Job, Step, Uses } from '../workflow/model.js';
import { child, entryOf } from '../workflow/yaml/tree.js';
import { codeOf } from './code.js';
import { mayBeCarried } from './github-context.js';
import type { RemoteFlow } from './summary.js';
import { combine, taintFrom, unknownTaint, UNTAINTED } from './taint.js';
import type { Taint } from './taint.js';

export interface RemoteCall {
  caller: Job | Step;
  uses: Uses;
  learned: Learned;
  triggers: readonly string[];
  /** What the caller gives for an input or a variable. */
  given(context: 'inputs' | 'env', name: string): Taint;
}

function taintOf({ from, defaultOf }: TextFlow, call: RemoteCall, shownAs: string): Taint {
  const [, context, name = ''] = /^(inputs|env)\.(.+)$/.exec(from) ?? [];
  if (context === 'inputs' || context === 'env') return call.given(context, name);
  const isOverridden = defaultOf !== undefined && entryOf(child(call.caller.node, 'with'), defaultOf) !== undefined;
  return isOverridden || !mayBeCarried(from, call.triggers) ? UNTAINTED : taintFrom('outsider', shownAs, 'free');
}

/** What reaches code inside the callee. */
export function remoteFlows(call: RemoteCall): RemoteFlow[] {
  const { caller, uses, learned } = call;
  // An input that is known to be code has findings of its own, with fixes.
  const known = 'job' in caller ? codeOf(caller).map(({ key }) => `inputs.${key.toLowerCase()}`) : [];
  return [...learned.expands, ...learned.pastes]
    .filter(({ from }) => !known.includes(from))
    .flatMap((hole) => {
      const isOwn = learned.expands.includes(hole);
      return taintOf(hole, call, hole.from).flows.map((flow) => ({ caller, at: uses.scalar, uses, hole, isOwn, flow }));
    });
}

/** `name` may be `*`. Whatever is recorded, the output may hold more. */
export function remoteOutput(call: RemoteCall, name: string, origin: string): Taint {
  const carried = call.learned.outputs
    .filter((output) => name === '*' || output.name === name || output.name === '*')
    .map((output) => taintOf(output, call, `${origin} (${output.from})`).flows)
    .map((flows): Taint => ({ ...UNTAINTED, flows: flows.map((flow) => ({ ...flow, reshaped: true })) }));
  return combine([unknownTaint(origin), ...carried]);
}
