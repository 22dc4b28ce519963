// In a step's env:, the env context does not yet hold the step's own variables, so their values are written in.
import { alternativesOf, dottedPath, subexpressions } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import type { Step } from '../workflow/model.js';
import { expansionsIn, oneLine, soleExpansion } from '../workflow/template.js';
import { child, entryOf, isNull } from '../workflow/yaml/tree.js';
import type { Scalar } from '../workflow/yaml/tree.js';

/** A string, which is passed over, or an access to the env context by a fixed name. */
const ACCESS = /'[^']*'|(?<![\w.-])env\s*(?:\.\s*([\w-]+)|\[\s*'([^']*)'\s*\])/gi;
const NUMBER = /^([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|0x[\da-f]+|0o[0-7]+|[-+]?\.inf|\.nan)$/i;

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The accesses in `expression` that may give one of the step's own variables. */
export function ownAccesses(step: Step, expression: Expression): Expression[] {
  const env = child(step.node, 'env');
  return subexpressions(expression).filter((part) => {
    const [context, name = '*'] = dottedPath(part)?.split('.') ?? [];
    if (context !== 'env' || !env || isNull(env)) return false;
    return name === '*' || entryOf(env, name) !== undefined;
  });
}

/** The text that the runner makes of a value: unquoted, 1.0 is 1 and True is true. Undefined where that is unsure. */
export function textOnRunner({ job }: Step, scalar: Scalar): string | undefined {
  const { value, style, start } = scalar;
  if (style !== 'plain') return value;
  const tag = /\s(!\S*)\s+(&\S+\s+)?$/.exec(job.workflow.text.slice(Math.max(0, start - 100), start))?.[1];
  if (tag) return tag === '!!str' ? value : undefined;
  if (isNull(scalar)) return '';
  if (/^(True|TRUE|False|FALSE)$/.test(value)) return value.toLowerCase();
  if (!NUMBER.test(value)) return value;
  // Beyond these, the runner rounds or writes an exponent.
  const text = String(Number(value));
  const isSure = /^[-+]?[\d.]{1,15}$/.test(value) && !/^-?0\.0000|e/.test(text) && !Object.is(Number(value), -0);
  return isSure ? text : undefined;
}

function asFormat(scalar: Scalar): string {
  const expansions = expansionsIn(scalar);
  const textBefore = (at: number): string =>
    scalar.value.slice(expansions[at - 1]?.end ?? 0, expansions[at]?.start).replace(/[{}]/g, '$&$&');
  const template = expansions.map((_, at) => `${textBefore(at)}{${at}}`).join('') + textBefore(expansions.length);
  return `format(${[quoted(template), ...expansions.map(({ source }) => oneLine(source))].join(', ')})`;
}

/** The parts whose value becomes text before anything tests it. That matters, since 'false' is true and false is not. */
function partsMadeText(expression: Expression): Set<Expression | undefined> {
  const formatted = subexpressions(expression).flatMap((part) =>
    part.kind === 'call' && part.name === 'format' ? part.operands : [],
  );
  return new Set([expression, ...formatted].map((each) => alternativesOf(each).at(-1)));
}

function asExpression(step: Step, scalar: Scalar, isMadeText: boolean): string | undefined {
  if (expansionsIn(scalar).length === 0) {
    const text = textOnRunner(step, scalar);
    return text === undefined ? undefined : quoted(text);
  }
  const sole = soleExpansion(scalar);
  if (!sole || !isMadeText) return asFormat(scalar);
  return /^(and|or|test)$/.test(sole.expression.kind) ? `(${oneLine(sole.source)})` : oneLine(sole.source);
}

/** `source` with the step's own values in place of their names. Undefined where that cannot be done exactly. */
export function withOwnValues(
  step: Step,
  source: string,
  expression: Expression,
): { source: string; names: string[] } | undefined {
  const accesses = ownAccesses(step, expression);
  const madeText = partsMadeText(expression);
  const names: string[] = [];
  const written = source.replace(ACCESS, (match, dotted?: string, indexed?: string) => {
    const name = dotted ?? indexed;
    const entry = name === undefined ? undefined : entryOf(child(step.node, 'env'), name);
    const access = accesses[names.length];
    // Whether another letter case finds the variable depends on the runner's system.
    if (!entry || entry.key.value !== name || entry.value.kind !== 'scalar') return match;
    if (access?.kind !== 'path' || access.names.length !== 2) return match;
    const value = asExpression(step, entry.value, madeText.has(access));
    if (value !== undefined) names.push(name);
    return value ?? match;
  });
  return names.length === accesses.length ? { source: written, names: [...new Set(names)] } : undefined;
}
