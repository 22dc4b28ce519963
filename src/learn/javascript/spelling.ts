// The text of an expression in one reading, with gaps for inputs, variables and the event's fields.
import type { AnyNode } from 'acorn';
import { lookUp } from '../../collections.js';
import { argumentsOf, calleeOf, lastNameIn } from '../../script/javascript/outline.js';
import type { CallNode, Located } from '../../script/javascript/outline.js';
import { githubValue } from '../../token/values.js';
import { concat, isKnown, joined, UNKNOWN, valueFrom, variableValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Reading, Resolved } from './reading.js';

/** The addresses that the API and the event hand out, by a field that holds one like them. */
const ADDRESSES: Record<string, string> = {
  apiUrl: 'api_url',
  GITHUB_API_URL: 'api_url',
  comments_url: 'event.issue.comments_url',
  issue_url: 'event.issue.url',
  statuses_url: 'event.pull_request.statuses_url',
  upload_url: 'event.release.upload_url',
};
const FETCHED: Record<string, string> = { pulls: 'pull_request', issues: 'issue' };
const KEEPS_TEXT = /^(trim|toString|toLowerCase|toUpperCase)$/;

/** The variable in which the runner passes an input. */
export const inputVariable = (input: string): string => `INPUT_${input.replaceAll(' ', '_').toUpperCase()}`;

const isCall = (node: AnyNode): node is CallNode & AnyNode =>
  node.type === 'CallExpression' || node.type === 'NewExpression';

function memberText({ node, members }: Resolved): Value {
  const path = [lastNameIn(node), ...members];
  const last = path.at(-1) ?? '';
  const address = lookUp(ADDRESSES, last);
  if (address) return githubValue(address);
  if (path.at(-2) === 'env' && last !== '*') return variableValue(last);
  if (last === '__dirname') return variableValue('GITHUB_ACTION_PATH');
  const payload = path.indexOf('payload');
  if (payload >= 0) return valueFrom({ kind: 'event', path: path.slice(payload + 1) });
  const callee = isCall(node) ? calleeOf(node) : undefined;
  const isFetch = callee?.type === 'MemberExpression' && lastNameIn(callee) === 'get' && members[0] === 'data';
  const fetched = isFetch ? lookUp(FETCHED, lastNameIn(callee.object)) : undefined;
  return fetched ? valueFrom({ kind: 'event', path: [fetched, ...members.slice(1)] }) : UNKNOWN;
}

function callText(reading: Reading, { node, scope }: Located<CallNode>): Value {
  const callee = calleeOf(node);
  const name = lastNameIn(callee);
  const given = argumentsOf(node);
  const args = (): Value[] => given.map((each) => textOf(reading, { node: each, scope }));
  const receiver = callee.type === 'MemberExpression' ? { node: callee.object, scope } : undefined;
  if (/^getInput\d*$/.test(name)) {
    const input = given[0] ? textOf(reading, { node: given[0], scope }) : UNKNOWN;
    return isKnown(input) ? variableValue(inputVariable(input)) : UNKNOWN;
  }
  if (name === 'String') return args()[0] ?? '';
  if (name === 'URL') return joined(args().reverse());
  if (name === 'join' || name === 'resolve') {
    if (given.length > 1) return joined(args(), '/');
    const elements = receiver && elementsOf(reading, receiver);
    return elements ? joined(elements, args()[0] ?? ',') : UNKNOWN;
  }
  if (receiver && name === 'concat') return concat(textOf(reading, receiver), ...args());
  // A replacement may make outsider text harmless, but leaves an address much as it was.
  if (receiver && name.startsWith('replace')) return [textOf(reading, receiver)].find(isKnown) ?? UNKNOWN;
  return receiver && KEEPS_TEXT.test(name) ? textOf(reading, receiver) : UNKNOWN;
}

/** Of the expression, or of these members of it. What is seen not to be given is empty. */
export function textOf(reading: Reading, located: Located, members: readonly string[] = []): Value {
  const resolved = reading.resolve(located, members);
  if (resolved === 'absent') return '';
  if (!reading.isWithinLimit) return UNKNOWN;
  const { node, scope } = resolved;
  if (resolved.members.length > 0 || node.type === 'Identifier') return memberText(resolved);
  const inner = (part: AnyNode): Value => textOf(reading, { node: part, scope });
  if (node.type === 'Literal') return node.regex ? UNKNOWN : String(node.value ?? '');
  if (node.type === 'BinaryExpression' && node.operator === '+') return concat(inner(node.left), inner(node.right));
  if (node.type !== 'TemplateLiteral') return isCall(node) ? callText(reading, { node, scope }) : UNKNOWN;
  const fields = node.expressions.map(inner);
  return joined(node.quasis.flatMap(({ value }, at) => [value.cooked ?? value.raw, fields[at] ?? '']));
}

/** Undefined unless the expression is seen to be a list. */
export function elementsOf(reading: Reading, located: Located): Value[] | undefined {
  const resolved = reading.resolve(located);
  if (resolved === 'absent' || resolved.members.length > 0 || !reading.isWithinLimit) return undefined;
  const { node, scope } = resolved;
  const spread = (part: AnyNode): Value[] => elementsOf(reading, { node: part, scope }) ?? [UNKNOWN];
  if (node.type === 'ArrayExpression') {
    const elements = node.elements.filter((element) => element !== null);
    // An empty list is filled later, in ways that are not followed.
    if (elements.length === 0 && located.node.type === 'Identifier') return [UNKNOWN];
    return elements.flatMap((each) =>
      each.type === 'SpreadElement' ? spread(each.argument) : [textOf(reading, { node: each, scope })],
    );
  }
  if (!isCall(node)) return undefined;
  const callee = calleeOf(node);
  if (callee.type !== 'MemberExpression' || !/^(concat|filter)$/.test(lastNameIn(callee))) return undefined;
  const elements = elementsOf(reading, { node: callee.object, scope });
  return elements && lastNameIn(callee) === 'concat' ? [...elements, ...argumentsOf(node).flatMap(spread)] : elements;
}
