// What a program does outside itself: the modules that it loads, the processes that it starts and its requests.
import { unwrap } from '../../programs/launching.js';
import { split } from '../../value/text.js';
import { isKnown } from '../../value/value.js';
import { alternativesIn } from '../../value/widen.js';
import { invocationOf } from '../activity.js';
import type { Activity, Effect } from '../activity.js';
import type { Call } from './call.js';
import { argumentList, isProcessCall } from './processes.js';
import { isGlobal } from './references.js';
import { apiMethodsOf, requestOf } from './requests.js';
import type { JavaScriptTrace } from './trace.js';

function processEffects(call: Call): Effect[] {
  const words = argumentList(call);
  if (words) return [invocationOf(unwrap(words).argv)];
  const program = call.argument(0);
  // A helper such as `git(args)` is given a different list by each of its callers.
  const takesList =
    isKnown(program) && !program.includes(' ') && call.argumentNodes.length > 1 && !call.propertiesOf(1);
  if (!takesList) return [{ kind: 'shell', code: program }];
  return alternativesIn(call.argument(1)).map((list) => invocationOf(unwrap([program, ...split(list, ' ')]).argv));
}

export function activityOf(trace: JavaScriptTrace, source: string, withRequests: boolean): Activity {
  const imports = trace.outline.imports.map(({ source: { node, scope } }) => ({
    at: node.start,
    specifier: trace.value(node, scope),
  }));
  const effects = withRequests ? apiMethodsOf(trace) : [];
  let startsProcesses = false;
  for (const call of trace.calls) {
    const { method } = call;
    if (method === 'getIDToken') effects.push({ kind: 'id-token' });
    else if (method === 'require') imports.push({ at: call.start, specifier: call.argument(0) });
    else if (/^(eval|(Async)?Function)$/.test(method) && call.callees.some((each) => isGlobal(each, method))) {
      effects.push({ kind: 'evaluation' });
    } else if (isProcessCall(call)) {
      effects.push(...processEffects(call));
      startsProcesses = true;
    } else if (withRequests) effects.push(...[requestOf(call, source) ?? []].flat());
  }
  const loads = imports.sort((a, b) => a.at - b.at).map(({ specifier }): Effect => ({ kind: 'import', specifier }));
  return { coverage: 'whole', effects: [...loads, ...effects], mayHideCommands: startsProcesses };
}
