import { lookUp } from '../collections.js';
import { lazy } from '../lazy.js';
import type { Shape } from '../script/script.js';
import type { Step } from '../workflow/model.js';
import { child, entriesOf, textAt } from '../workflow/yaml/tree.js';
import { concatenate, taintFrom } from './taint.js';
import type { Taint } from './taint.js';

interface EchoingAction {
  /** A pattern for the outputs that hold free text. */
  outputs: string;
  /** What outsider text they hold, or else `from` which inputs they take their text. */
  text?: string;
  from?: string[];
  shape?: string;
  /** An input without which the action sets no such output. */
  requires?: string;
}

const echoingActions = lazy(() => require('./action-outputs.json') as Record<string, EchoingAction>);

function asksForJson(step: Step): boolean {
  return entriesOf(child(step.node, 'with')).some(({ key, value }) =>
    /^(json|matrix)=true$|^(list-files|format)=json$/i.test(`${key.value}=${textAt(value)}`),
  );
}

/** The value of an action's output, if the table has it. `name` may be `*`. */
export function actionOutput(
  step: Step,
  name: string,
  origin: string,
  inputValue: (name: string) => Taint,
): Taint | undefined {
  const action = step.uses && lookUp(echoingActions(), step.uses.name);
  const enabled = !action?.requires || !/^(none|)$/.test(textAt(step.node, 'with', action.requires) ?? '');
  if (!action || !enabled || (name !== '*' && !new RegExp(action.outputs, 'i').test(name))) return undefined;
  if (!action.text) return { ...concatenate((action.from ?? []).map(inputValue)), shape: 'text', authorText: '' };
  const shape = asksForJson(step) ? 'json' : ((action.shape ?? 'text') as Shape);
  return taintFrom('outsider', `${origin} (${action.text})`, shape);
}
