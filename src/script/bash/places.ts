// How each hole is quoted, and what the shell does with the word around it.
import { forEachChild } from 'unbash';
import type { Command, HereDoc, SyntaxNode, Word } from 'unbash';
import type { Span } from '../../text/splice.js';
import { holesWithin } from '../mask.js';

export type Quoting = 'bare' | 'double' | 'single' | 'ansi' | 'quoted-heredoc' | 'comment' | 'unsupported';

/**
 * - `argument`: split into words and matched against file names;
 * - `list`: the same, where several words are the point, as after `for x in`;
 * - `pattern`: a glob or regular expression;
 * - `value`: taken whole, as in an assignment.
 */
export type Role = 'argument' | 'list' | 'pattern' | 'value';

export interface Place {
  quoting: Quoting;
  role: Role;
  /** The quoted string or literal text that holds the hole. */
  part: Span;
  word?: Word | undefined;
  command?: string | undefined;
  /** The command whose name or argument the word is. */
  invocation?: Command | undefined;
  /** The word names a file to read from or write to. */
  isRedirected?: boolean | undefined;
  heredoc?: HereDoc | undefined;
  inBackticks?: boolean | undefined;
}

type Context = Omit<Place, 'part'>;

function roleOf(parent: SyntaxNode, node: SyntaxNode, inherited: Role): Role {
  switch (parent.type) {
    case 'Command':
      return 'argument';
    case 'For':
    case 'Select':
    case 'ArrayValue':
      return 'list';
    case 'CaseItem':
    case 'Remove':
      return 'pattern';
    case 'Replace':
      return node === parent.pattern ? 'pattern' : 'value';
    case 'TestBinary':
      return node === parent.right && /^(==?|!=|=~)$/.test(parent.operator) ? 'pattern' : 'value';
    case 'Assignment':
    case 'Case':
    case 'TestUnary':
    case 'HereString':
    case 'Redirect':
      return 'value';
    default:
      return inherited;
  }
}

function contextWithin(parent: SyntaxNode, node: SyntaxNode, outer: Context): Context {
  const context = { ...outer, role: roleOf(parent, node, outer.role) };
  switch (parent.type) {
    case 'Script':
      return { quoting: 'bare', role: 'argument', inBackticks: outer.inBackticks };
    case 'Command':
      return { ...context, command: parent.name?.value, invocation: parent };
    case 'Redirect':
      return { ...context, isRedirected: true };
    case 'DoubleQuoted':
    case 'LocaleString':
      return { ...context, quoting: 'double' };
    case 'HereDoc':
      return { ...context, heredoc: parent, quoting: parent.delimiter?.quoted ? 'quoted-heredoc' : 'double' };
    // A pattern has quoting of its own, even inside double quotes. In a replacement, old versions of bash keep quotes.
    case 'Remove':
    case 'Replace':
      return { ...context, quoting: context.role === 'pattern' ? 'bare' : 'double', word: undefined };
    default:
      return context;
  }
}

export function placesOf(tree: SyntaxNode, masked: string, holes: readonly Span[]): Place[] {
  const places = holes.map((part): Place => ({ quoting: 'unsupported', role: 'value', part }));
  // The tree leaves out comments. What only looks like one is settled again by the word that holds it.
  for (const { 0: comment, index } of masked.matchAll(/(?<=^|[\s;&|(])#[^\n]*/g)) {
    for (const hole of holesWithin(holes, { start: index, end: index + comment.length })) {
      (places[hole] as Place).quoting = 'comment';
    }
  }
  const outside = [...places];

  const visit = (node: SyntaxNode, context: Context): void => {
    const part = { start: node.pos, end: node.end };
    const within = holesWithin(holes, part);
    // A heredoc's body lies beyond the end of the nodes above it, so only words can be passed over.
    if (within.length === 0 && node.type === 'Word') return;
    const settle = (quoting: Quoting): void => within.forEach((hole) => (places[hole] = { ...context, quoting, part }));

    switch (node.type) {
      case 'Script':
        // Backticks with escapes are decoded first, and positions below them no longer match the text.
        if (node.source !== undefined) return;
        for (const hole of within) places[hole] = outside[hole] as Place;
        break;
      case 'CommandExpansion':
        if (node.text.startsWith('`')) context = { ...context, inBackticks: true };
        settle('unsupported');
        break;
      case 'Literal':
        return settle(context.quoting);
      case 'SingleQuoted':
      case 'AnsiCQuoted':
        // Inside "${x:-'...'}" single quotes are ordinary characters in some shells and not in others.
        return settle(context.quoting !== 'bare' ? 'unsupported' : node.type === 'SingleQuoted' ? 'single' : 'ansi');
      case 'Word':
      case 'HereDocBody':
        if (node.type === 'Word') context = { ...context, word: node };
        if (!node.parts) return settle(context.quoting);
        settle('unsupported');
        break;
      case 'Glob':
        // Brackets around a value that is only printed were never meant as a set of characters.
        if (context.command !== 'echo') return settle('unsupported');
        context = { ...context, word: undefined };
        break;
      case 'BraceExpansion':
        if (node.text.includes('..')) return settle('unsupported');
        context = { ...context, word: undefined };
        if (!node.parts) return settle(context.quoting);
        break;
      case 'ExtendedGlob':
      case 'ArithmeticExpansion':
      case 'ArithmeticCommand':
      case 'HereDocDelimiter':
        return settle('unsupported');
    }
    forEachChild(node, (nested) => {
      const isName = (node.type === 'Function' || node.type === 'For') && nested === node.name;
      visit(nested, isName ? { ...context, quoting: 'unsupported' } : contextWithin(node, nested, context));
    });
  };
  visit(tree, { quoting: 'bare', role: 'argument' });
  return places;
}
