import { lookUp } from '../collections.js';
import { lazy } from '../lazy.js';
import type { Escaping, Shape } from '../script/script.js';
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
  /** From this major version on, it escapes its lists unless `safe_output` is false. */
  escapesFrom?: number;
}

const echoingActions = lazy(() => require('./action-outputs.json') as Record<string, EchoingAction>);

function asksForJson(step: Step): boolean {
  return entriesOf(child(step.node, 'with')).some(({ key, value }) =>
    /^(json|matrix)=true$|^(list-files|format)=json$/i.test(`${key.value}=${textAt(value)}`),
  );
}

function escapingOf({ node, uses }: Step, { requires, escapesFrom }: EchoingAction): Escaping | undefined {
  if (requires && /^(escape|shell)$/.test(textAt(node, 'with', requires) ?? '')) return 'words';
  // A hash or a branch is taken for a recent version.
  const major = Number(/^v?(\d{1,3})(\.|$)/.exec(uses?.ref ?? '')?.[1] ?? Infinity);
  return escapesFrom && major >= escapesFrom && textAt(node, 'with', 'safe_output') !== 'false' ? 'marks' : undefined;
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
  const value = taintFrom('outsider', `${origin} (${action.text})`, shape);
  return { ...value, flows: value.flows.map((flow) => ({ ...flow, escaping: escapingOf(step, action) })) };
}
