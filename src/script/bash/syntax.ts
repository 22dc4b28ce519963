import { forEachChild, parse } from 'unbash';
import type { Command, ParsedScript, SyntaxNode } from 'unbash';

/** Undefined when the parser gave up. */
export function tryParse(text: string): ParsedScript | undefined {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

/** The parser reads the text of a substitution once for each that is around it. */
export const MAX_SUBSTITUTION_DEPTH = 20;

/** Whether `test` holds for any node at or below `node`. Substitutions that are nested too deeply count as one. */
export function someNode(node: SyntaxNode, test: (node: SyntaxNode) => boolean, depth = 0): boolean {
  if (depth > MAX_SUBSTITUTION_DEPTH || test(node)) return true;
  // Asking a word for its parts has them parsed, and only a substitution can hold a command.
  if (node.type === 'Word' && !/[(`]/.test(node.text)) return false;
  let found = false;
  forEachChild(node, (nested) => {
    found ||= someNode(nested, test, depth + Number(nested.type === 'Script'));
  });
  return found;
}

/** The name of a command, if it is written out. */
export function writtenName({ name }: Command): string | undefined {
  return name && !name.parts ? name.value : undefined;
}
