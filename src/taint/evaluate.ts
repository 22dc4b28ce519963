// Follows only what can become an expression's value.
import { alternativesOf } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import { expansionsIn, fillTemplate, soleExpansion } from '../workflow/template.js';
import { scalarsIn } from '../workflow/yaml/tree.js';
import type { YamlNode } from '../workflow/yaml/tree.js';
import { githubValue } from './github-context.js';
import { combine, concatenate, HARMLESS_VALUE, literalValue, unknownValue } from './value.js';
import type { Value } from './value.js';

/** Gives the value of a context access, such as `['steps', 'a', 'outputs', 'b']`, at one point in a workflow. */
export type Contexts = (names: readonly string[]) => Value;

const BOOLEAN_OR_HASH = /^(contains|startswith|endswith|success|failure|always|cancelled|hashfiles)$/;

function toJson(operand: Expression, contexts: Contexts): Value {
  const value = evaluate(operand, contexts);
  const isGithub = operand.kind === 'path' && !operand.base && operand.names[0]?.toLowerCase() === 'github';
  const jsonOf = isGithub ? operand.names.slice(1).map((name) => name.toLowerCase()) : undefined;
  return {
    ...HARMLESS_VALUE,
    flows: value.flows.map((flow) => ({ ...flow, jsonOf })),
    shape: value.mayBeObject || value.flows.length === 0 ? 'json' : 'json-string',
  };
}

function fromJson(operand: Expression, rest: readonly string[], contexts: Contexts): Value {
  if (operand.kind === 'call' && operand.name === 'tojson' && operand.operands[0]) {
    return evaluate(operand.operands[0], contexts, rest);
  }
  const text = evaluate(operand, contexts);
  const known = text.flows.flatMap(({ jsonOf, trail }) => {
    const value = jsonOf && githubValue([...jsonOf, ...rest.map((name) => name.toLowerCase())], []);
    return value ? { ...value, flows: value.flows.map((flow) => ({ ...flow, trail })) } : [];
  });
  const flows = text.flows.filter(({ jsonOf }) => !jsonOf);
  if (flows.length === 0 && known.length > 0) return combine(known);
  const authorText = text.authorText.replace(/["[\]{},\s]/g, '');
  return combine([...known, { ...text, flows, authorText, shape: 'text', mayBeObject: rest.length === 0 }]);
}

function call(name: string, operands: readonly Expression[], rest: readonly string[], contexts: Contexts): Value {
  const [first, ...others] = operands;
  if (BOOLEAN_OR_HASH.test(name) || !first) return HARMLESS_VALUE;
  if (name === 'tojson') return toJson(first, contexts);
  if (name === 'fromjson') return fromJson(first, rest, contexts);
  if (name === 'format' && first.kind === 'literal') {
    const used = others.filter((_, index) => first.text.includes(`{${index}}`));
    const text = first.text.replace(/\{\{|\}\}|\{\d+\}/g, (part) => (part.length === 2 ? part.charAt(0) : ''));
    return concatenate([
      text ? literalValue(text) : HARMLESS_VALUE,
      ...used.map((operand) => evaluate(operand, contexts)),
    ]);
  }
  const value = concatenate(operands.map((operand) => evaluate(operand, contexts)));
  if (name === 'join') return /^\s+$/.test(value.authorText) ? { ...value, shape: 'list' } : value;
  return name === 'format' ? value : combine([value, unknownValue(`${name}()`)]);
}

/** `rest` is a path to follow inside the result, as in `(a || b).c`. */
export function evaluate(expression: Expression, contexts: Contexts, rest: readonly string[] = []): Value {
  const alternatives = alternativesOf(expression).map((alternative): Value => {
    switch (alternative.kind) {
      case 'literal':
        return alternative.text === '' ? { ...HARMLESS_VALUE, mayBeAbsent: true } : literalValue(alternative.text);
      case 'path': {
        const names = [...alternative.names, ...rest];
        return alternative.base ? evaluate(alternative.base, contexts, names) : contexts(names);
      }
      case 'call':
        return call(alternative.name, alternative.operands, rest, contexts);
      default:
        return HARMLESS_VALUE;
    }
  });
  const last = alternatives.at(-1);
  if (alternatives.length === 1 || !last) return last ?? HARMLESS_VALUE;
  // `a || b` is empty only when b is, and a fallback such as github.ref_name never is.
  return { ...combine(alternatives), mayBeAbsent: last.mayBeAbsent };
}

/** The value of YAML that may hold expressions. */
export function evaluateNode(node: YamlNode, contexts: Contexts, rest: readonly string[] = []): Value {
  if (node.kind !== 'scalar') {
    return { ...combine(scalarsIn(node).map((scalar) => evaluateNode(scalar, contexts))), mayBeObject: true };
  }
  const sole = soleExpansion(node);
  if (sole) return evaluate(sole.expression, contexts, rest);
  const text = fillTemplate(node, () => '').replace(/\n$/, '');
  const values = expansionsIn(node).map(({ expression }) => evaluate(expression, contexts, text.trim() ? [] : rest));
  return text ? concatenate([literalValue(text), ...values]) : combine(values);
}
