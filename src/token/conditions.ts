// Whether a called file's step or job runs, for one caller's inputs.
import { isKnown } from '../value/value.js';
import { dottedPath } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import type { Job, Step } from '../workflow/model.js';
import { conditionsIn } from '../workflow/template.js';
import { scalarAt } from '../workflow/yaml/tree.js';
import type { Ledger } from './ledger.js';
import { OWNER } from './values.js';
import type { Context } from './values.js';

/** In lower case. Only literals and inputs are sure to hold their real text, and not a made-up name for the repository. */
function certainText(operand: Expression | undefined, context: Context): string | undefined {
  if (operand?.kind === 'literal') return operand.text.toLowerCase();
  const path = dottedPath(operand);
  const value = path?.startsWith('inputs.') ? context(path) : undefined;
  return value !== undefined && isKnown(value) && !value.includes(OWNER) ? value.toLowerCase() : undefined;
}

/** Whether two operands are equal. GitHub compares text with a number or null as numbers, so `'' == 0`. */
function equalityOf([left, right]: Expression[], context: Context): boolean | undefined {
  const [a, b] = [certainText(left, context), certainText(right, context)];
  if (a === undefined || b === undefined) return undefined;
  const mayBeNumbers = a !== b && [a, b].every((text) => /^(false|[\d.]*)$/.test(text));
  return mayBeNumbers ? undefined : a === b;
}

/** Undefined where only a run can tell. */
function truthOf(condition: Expression, context: Context): boolean | undefined {
  const negated = (truth: boolean | undefined): boolean | undefined => (truth === undefined ? undefined : !truth);
  if (condition.kind === 'literal') return condition.truthy;
  if (condition.kind === 'and' || condition.kind === 'or') {
    const deciding = condition.kind === 'or';
    const truths = condition.operands.map((operand) => truthOf(operand, context));
    if (truths.includes(deciding)) return deciding;
    return truths.includes(undefined) ? undefined : !deciding;
  }
  if (condition.kind !== 'test') {
    const text = certainText(condition, context);
    return text === undefined ? undefined : text !== '';
  }
  const { operator, operands } = condition;
  if (operator === '!') return negated(operands[0] && truthOf(operands[0], context));
  if (operator === '==') return equalityOf(operands, context);
  // An input is text, which never equals a boolean, and the literal 'true' cannot be told from true here.
  const mayBeBoolean = operands.some(
    (each) => each.kind === 'literal' && (each.text === 'true' || (each.text === 'false' && !each.truthy)),
  );
  return operator === '!=' && !mayBeBoolean ? negated(equalityOf(operands, context)) : undefined;
}

/** Shared code switches steps on and off by input, so a step counts only for the callers that can reach it. */
export function ifReached({ node }: Job | Step, context: Context, ledger: Ledger, walk: () => void): void {
  const truths = conditionsIn(scalarAt(node, 'if')).map((condition) => truthOf(condition, context));
  if (!truths.includes(false)) ledger.doubting(truths.includes(undefined), walk);
}
