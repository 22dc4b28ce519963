import type { AnyNode, Literal, Program, TemplateElement } from 'acorn';
import { wordSet } from '../../collections.js';
import { isEscaped } from '../../text/match.js';
import { holds, insertion } from '../../text/splice.js';
import type { Span, Splice } from '../../text/splice.js';
import { AUTHOR_SYNTAX, MAY_BE_CODE, unsupported } from '../refusals.js';
import { decodedLines, mayHaveCrlf } from '../line-ends.js';
import { apartFromWords, isInside, isRefusal } from '../script.js';
import type { Rewrite, RewriteContext } from '../script.js';
import type { Refusal } from '../../programs/reevaluated.js';
import { nodesAround } from './syntax.js';
import type { JavaScriptSyntax } from './syntax.js';

export const refuse = (why: string): Refusal => unsupported(why, 'process.env.NAME');

const TAKE_ANY_EXPRESSION = wordSet(`VariableDeclarator Property ArrayExpression ReturnStatement ThrowStatement
  AssignmentExpression AssignmentPattern LogicalExpression ConditionalExpression TemplateLiteral ArrowFunctionExpression
  SwitchCase`);

/** Where `a + b` can stand for a string without parentheses. */
function takesSum(parent: AnyNode, literal: Literal): boolean {
  switch (parent.type) {
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee !== literal;
    case 'MemberExpression':
      return parent.object !== literal;
    case 'BinaryExpression':
      return /^(\+|[=!]==?)$/.test(parent.operator);
    default:
      return TAKE_ANY_EXPRESSION.has(parent.type);
  }
}

function inString(
  masked: string,
  span: Span,
  literal: Literal,
  ancestors: AnyNode[],
  reference: string,
): Rewrite | Refusal {
  const [parent] = ancestors;
  if (!parent || /^(Import|Export|ExpressionStatement)/.test(parent.type))
    return refuse('this string cannot be computed');
  const quote = masked.charAt(literal.start);
  const [atStart, atEnd] = [span.start === literal.start + 1, span.end === literal.end - 1];
  const text = `${atStart ? '' : `${quote} + `}${reference}${atEnd ? '' : ` + ${quote}`}`;
  const splice: Splice = { start: atStart ? literal.start : span.start, end: atEnd ? literal.end : span.end, text };

  const isKey = 'key' in parent && parent.key === literal && 'computed' in parent && !parent.computed;
  if (!isKey && ((atStart && atEnd) || takesSum(parent, literal))) {
    return { splices: [apartFromWords(masked, splice, { before: atStart, after: atEnd })] };
  }
  if (!isKey && ancestors.some(({ type, start }) => type === 'ExpressionStatement' && start === literal.start)) {
    return refuse('a parenthesis at the start of this statement could join it to the line before');
  }
  return { splices: [insertion(literal.start, isKey ? '[' : '('), splice, insertion(literal.end, isKey ? ']' : ')')] };
}

function inTemplate(masked: string, span: Span, text: TemplateElement, template: AnyNode, value: string): Splice {
  const isWhole = holds(span, text) && template.start === text.start - 1 && template.end === text.end + 1;
  if (!isWhole) return { ...span, text: `\${${value}}` };
  const whole = { start: template.start, end: template.end, text: value };
  return apartFromWords(masked, whole, { before: true, after: true });
}

/** Whether a name stands where a call could: it is read as a value, and is not declared, assigned or called. */
function isReadAsValue(node: AnyNode, parent: AnyNode): boolean {
  if (parent.type === 'BinaryExpression' || parent.type === 'LogicalExpression') return true;
  if (parent.type === 'MemberExpression') return parent.object === node || parent.computed;
  if (/^(ExpressionStatement|UpdateExpression|\w+Pattern)$/.test(parent.type)) return false;
  const roles = Object.entries(parent).filter(([, child]) => [child].flat().includes(node));
  return !roles.some(([role]) => /^(id|key|label|callee|left|tag|params?)$/.test(role));
}

export function rewriteJavaScript(
  syntax: JavaScriptSyntax,
  tree: Program,
  hole: number,
  context: RewriteContext,
): Rewrite | Refusal {
  const { masked } = syntax;
  const span = syntax.holes[hole] as Span;
  const traits = context.traitsOf(hole);
  const { shape, authorText } = traits;
  const reference = (): string => `process.env.${context.variableFor(hole)}`;
  const replacedBy = (text: string): Rewrite => ({ splices: [{ ...span, text }] });
  if (isInside(syntax.comments, span)) return replacedBy(reference());

  const [node, ...ancestors] = nodesAround(tree, span);
  const [parent] = ancestors;
  if (node?.type === 'Identifier' && node.start === span.start && node.end === span.end && parent) {
    if (!isReadAsValue(node, parent)) return refuse('the value is itself run as JavaScript');
    const isJson = shape === 'json' || shape === 'json-string';
    if (isJson) return { ...replacedBy(`JSON.parse(${reference()})`), shielded: true };
    if (shape !== 'free' && !authorText.includes('"')) return refuse('the value is itself run as JavaScript');
    return { ...replacedBy(`JSON.parse(${reference()})`), caveat: MAY_BE_CODE };
  }

  if (isEscaped(masked, span.start)) {
    return refuse('the backslash before the expression joins with the first character of its value');
  }
  if (node?.type === 'TemplateElement' && parent) {
    if (/[`\\]|\$\{/.test(authorText)) return AUTHOR_SYNTAX;
    const { quote = "'" } = context;
    // A template reads CRLF in its own text as LF.
    const lineEnds = mayHaveCrlf(traits) ? String.raw`.replace(/\r\n?/g, ${quote}\n${quote})` : '';
    return { splices: [inTemplate(masked, span, node, parent, reference() + lineEnds)], caveat: decodedLines(traits) };
  }
  if (node?.type !== 'Literal' || typeof node.value !== 'string')
    return refuse('the expression is not inside a string');
  if (authorText.includes('\\') || authorText.includes(masked.charAt(node.start))) return AUTHOR_SYNTAX;
  const rewrite = inString(masked, span, node, ancestors, reference());
  return isRefusal(rewrite) ? rewrite : { ...rewrite, caveat: decodedLines(traits) };
}
