import type { AnyNode } from 'acorn';
import { Outline } from '../../script/javascript/outline.js';
import { parseJavaScript } from '../../script/javascript/syntax.js';
import { withoutTypes } from '../../script/javascript/typescript.js';
import { Lines } from '../../text/lines.js';
import { Budget, withinBudget } from '../../value/budget.js';

/** One file of an action's JavaScript. */
export interface Module {
  path: string;
  /** Without types, on the lines of the original. */
  text: string;
  lines: Lines;
  outline: Outline;
  /** It holds libraries too, whose general-purpose code says nothing about the action. */
  isBundle: boolean;
  /** Its strings, lists and properties, each with the node around it. */
  literals: { node: AnyNode; parent: AnyNode }[];
}

const LITERALS = /^(TemplateLiteral|ArrayExpression|Property)$/;
const BUNDLER = /__nccwpck_require__|__webpack_require__|__commonJS|getDefaultExportFromCjs|parcelRequire/;
const LONGEST_WRITTEN_FILE = 100_000;
const TYPESCRIPT = /\.[cm]?tsx?$/;

function literalsIn(tree: AnyNode): Module['literals'] {
  const found: Module['literals'] = [];
  const pending = [tree];
  const visit = (value: unknown, parent: AnyNode): void => {
    const node = value as AnyNode | null;
    if (typeof node?.type !== 'string' || node.type === 'Identifier') return;
    if (node.type === 'Literal' ? typeof node.value === 'string' : LITERALS.test(node.type))
      found.push({ node, parent });
    if (node.type !== 'Literal') pending.push(node);
  };
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    for (const value of Object.values(parent)) {
      if (Array.isArray(value)) for (const each of value) visit(each, parent);
      else visit(value, parent);
    }
  }
  return found.sort((a, b) => a.node.start - b.node.start);
}

/** Undefined if it does not parse. */
export function readModule(path: string, written: string): Module | undefined {
  const text = TYPESCRIPT.test(path) ? withoutTypes(written, path.endsWith('x')) : written;
  const tree = text === undefined ? undefined : parseJavaScript(text, []).tree;
  const outline = tree && withinBudget(() => new Outline(tree, new Budget(Infinity)));
  if (text === undefined || !tree || !outline) return undefined;
  const isBundle = !TYPESCRIPT.test(path) && (text.length > LONGEST_WRITTEN_FILE || BUNDLER.test(text));
  return { path, text, lines: new Lines(text), outline, isBundle, literals: literalsIn(tree) };
}

export function placeIn({ path, lines }: Module, node: AnyNode): string {
  return `${path}:${lines.lineAt(node.start) + 1}`;
}

const NEARBY = 700;

export function textAround({ text }: Module, node: AnyNode): string {
  return text.slice(Math.max(0, node.start - NEARBY), node.end + NEARBY);
}

/** The text of a string, with `${}` for each field of a template. */
export function writtenText(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral') return node.quasis.map(({ value }) => value.cooked ?? value.raw).join('${}');
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** What it loads by `import` or `require`, where that is spelt out. */
export function specifiersOf({ outline }: Module): string[] {
  const required = outline.calls.flatMap(({ node }) =>
    node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require'
      ? node.arguments.slice(0, 1)
      : [],
  );
  return [...outline.imports.map(({ source }) => source.node), ...required].flatMap((node) => writtenText(node) ?? []);
}
