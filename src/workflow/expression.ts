import * as ast from '@actions/expressions/ast';
import { Kind } from '@actions/expressions/data/expressiondata';
import { Lexer, TokenType } from '@actions/expressions/lexer';
import { Parser } from '@actions/expressions/parser';
import { LIMITS } from '../limits.js';

export type Expression =
  | { kind: 'literal'; text: string; truthy: boolean }
  /** `a.b`, `a['b']`, `a.*` or `f().b`. Without a `base`, the first name is the context. A computed name is `*`. */
  | { kind: 'path'; base: Expression | undefined; names: string[]; computedNames: Expression[] }
  /** `name` is in lower case. */
  | { kind: 'call'; name: string; operands: Expression[] }
  | { kind: 'and' | 'or'; operands: Expression[] }
  /** `!` and the comparisons, which all give a boolean. */
  | { kind: 'test'; operator: string; operands: Expression[] };

function convertIndex(node: ast.IndexAccess): Expression {
  const target = convert(node.expr);
  const path = target.kind === 'path' ? target : { kind: 'path' as const, base: target, names: [], computedNames: [] };
  if (node.index instanceof ast.Star) return { ...path, names: [...path.names, '*'] };
  const index = convert(node.index);
  if (index.kind === 'literal') return { ...path, names: [...path.names, index.text] };
  return { ...path, names: [...path.names, '*'], computedNames: [...path.computedNames, index] };
}

function convert(node: ast.Expr): Expression {
  if (node instanceof ast.IndexAccess) return convertIndex(node);
  if (node instanceof ast.Grouping) return convert(node.group);
  if (node instanceof ast.ContextAccess) {
    return { kind: 'path', base: undefined, names: [node.name.lexeme], computedNames: [] };
  }
  if (node instanceof ast.Literal) {
    const text = node.literal.coerceString();
    return { kind: 'literal', text, truthy: node.literal.kind === Kind.String ? text !== '' : !!node.literal.number() };
  }
  if (node instanceof ast.FunctionCall) {
    return { kind: 'call', name: node.functionName.lexeme.toLowerCase(), operands: node.args.map(convert) };
  }
  if (node instanceof ast.Logical) {
    return { kind: node.operator.type === TokenType.AND ? 'and' : 'or', operands: node.args.map(convert) };
  }
  if (node instanceof ast.Unary) return { kind: 'test', operator: '!', operands: [convert(node.expr)] };
  const { left, operator, right } = node as ast.Binary;
  return { kind: 'test', operator: operator.lexeme, operands: [convert(left), convert(right)] };
}

/** Most expressions are no more than this, and need no parser. */
const PLAIN_PATH = /^(github|env|vars|secrets|inputs|matrix|steps|needs|runner)(\.[A-Za-z_][\w-]*){1,10}$/;

/** Parses the text between `${{` and `}}` with GitHub's parser, and throws its errors. */
export function parseExpression(source: string): Expression {
  if (source.length > LIMITS.expressionLength) {
    throw new Error(`it is longer than the limit of ${LIMITS.expressionLength} characters`);
  }
  if (PLAIN_PATH.test(source)) return { kind: 'path', base: undefined, names: source.split('.'), computedNames: [] };
  const { tokens } = new Lexer(source).lex();
  // Declaring every name that occurs means that contexts and functions GitHub adds later still parse.
  const names = tokens.filter((token) => token.type === TokenType.IDENTIFIER).map((token) => token.lexeme);
  const functions = names.map((name) => ({ name, minArgs: 0, maxArgs: 255 }));
  const tree = new Parser(tokens, names, functions).parse() as ast.Expr | undefined;
  if (!tree) throw new Error('it is empty');
  return convert(tree);
}

/** The expression and all that is nested in it. */
export function subexpressions(expression: Expression): Expression[] {
  if (expression.kind === 'literal') return [expression];
  const nested =
    expression.kind === 'path'
      ? [...(expression.base ? [expression.base] : []), ...expression.computedNames]
      : expression.operands;
  return [expression, ...nested.flatMap(subexpressions)];
}

/** The lower-case dotted form of a context access such as `github.event.issue.title`. */
export function dottedPath(expression: Expression | undefined): string | undefined {
  return expression?.kind === 'path' && !expression.base ? expression.names.join('.').toLowerCase() : undefined;
}

/** Every context access in an expression, tests included. */
export function pathsIn(expression: Expression): string[] {
  return subexpressions(expression).flatMap((part) => dottedPath(part) ?? []);
}

/** The operands that can become the value: all of `||`, the last of `&&`, the results of `case()`. */
export function alternativesOf(expression: Expression): Expression[] {
  if (expression.kind === 'or') return expression.operands.flatMap(alternativesOf);
  if (expression.kind === 'and') return expression.operands.slice(-1).flatMap(alternativesOf);
  if (expression.kind !== 'call' || expression.name !== 'case') return [expression];
  const last = expression.operands.length - 1;
  return expression.operands.filter((_, index) => index % 2 === 1 || index === last).flatMap(alternativesOf);
}

/** Equal for two spellings of one expression. Keys of `env` are the one thing whose letter case counts. */
export function identityOf(expression: Expression): string {
  return JSON.stringify(expression, (key, value: unknown) => {
    const names = value as string[];
    return key === 'names' && names[0]?.toLowerCase() !== 'env' ? names.join('\0').toLowerCase() : value;
  });
}
