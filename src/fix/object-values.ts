// An object is an error as the whole value of a variable, where amid text it was the word Object.
import type { Taint } from '../taint/taint.js';
import { alternativesOf, dottedPath } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import type { Expansion } from '../workflow/template.js';

/** Variables and outputs are text, whatever they were made from. */
const TEXT_PATH = /^((env|vars|secrets)|(steps|needs)\.[^.*]+\.outputs)\.[^.*]+$/;

function isNeverObject(expression: Expression): boolean {
  return alternativesOf(expression).every((each) =>
    each.kind === 'path' ? TEXT_PATH.test(dottedPath(each) ?? '') : each.kind !== 'call' || each.name !== 'fromjson',
  );
}

/** The source of an expression that gives the same text, and that `env:` accepts. */
export function asText({ source, expression }: Expansion, value: Taint): string {
  return value.mayBeObject && !isNeverObject(expression) ? `format('{0}', ${source})` : source;
}

/** The `x` of `format('{0}', x)`. */
export function madeText(expression: Expression): Expression | undefined {
  if (expression.kind !== 'call' || expression.name !== 'format') return undefined;
  const [template, operand, ...others] = expression.operands;
  return template?.kind === 'literal' && template.text === '{0}' && others.length === 0 ? operand : undefined;
}
