import { parse } from 'acorn';
import type { AnyNode, Program } from 'acorn';
import { getOrCreate, partitionPoint } from '../../collections.js';
import { holds } from '../../text/splice.js';
import type { Span } from '../../text/splice.js';
import { maskWithUnderscores } from '../mask.js';

export interface JavaScriptSyntax {
  /** Each hole is filled with underscores, which parse as a name in code and as text in a string. */
  masked: string;
  holes: readonly Span[];
  tree: Program | undefined;
  comments: Span[];
}

export function parseJavaScript(text: string, holes: readonly Span[]): JavaScriptSyntax {
  const masked = maskWithUnderscores(text, holes);
  const comments: Span[] = [];
  try {
    const tree = parse(masked, {
      ecmaVersion: 'latest',
      allowAwaitOutsideFunction: true,
      allowReturnOutsideFunction: true,
      allowImportExportEverywhere: true,
      onComment: (_block, _text, start, end) => comments.push({ start, end }),
    });
    return { masked, holes, tree, comments };
  } catch {
    return { masked, holes, tree: undefined, comments };
  }
}

function childrenOf(node: AnyNode): AnyNode[] {
  const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';
  return Object.values(node).flat().filter(isNode);
}

const orderedChildren = new WeakMap<AnyNode, AnyNode[]>();

/** The nodes that hold `span`, the innermost first. */
export function nodesAround(tree: Program, span: Span): AnyNode[] {
  const around: AnyNode[] = [];
  for (let node: AnyNode | undefined = tree; node;) {
    const parent: AnyNode = node;
    around.push(parent);
    const children: AnyNode[] = getOrCreate(orderedChildren, parent, () =>
      childrenOf(parent).sort((a, b) => a.end - b.end),
    );
    const child: AnyNode | undefined = children[partitionPoint(children, ({ end }) => end < span.end)];
    node = child && holds(child, span) ? child : undefined;
  }
  return around.reverse();
}
