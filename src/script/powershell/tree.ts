// PowerShell's tokens, nested by their brackets and split into statements.
import type { Span } from '../../text/splice.js';
import type { Token } from './scanner.js';

export interface Group extends Span {
  kind: 'parentheses' | 'block' | 'table';
  statements: Statement[];
}

export type Item = Token | Group;
export type Statement = Item[];

const CONTINUES = /^([|,=+]|-(and|or|f|join))$/i;

export const isGroup = (item: Item | undefined): item is Group => item !== undefined && 'statements' in item;

/** Of a word or symbol, in lower case. Empty for anything else. */
export const spellingOf = (item: Item | undefined): string =>
  item?.kind === 'word' || item?.kind === 'symbol' ? item.text.toLowerCase() : '';

/** `tokens` are balanced, and `text` is what their places refer to. */
export function statementsOf(tokens: readonly Token[], text: string): Statement[] {
  const root: Group = { kind: 'block', start: 0, end: text.length, statements: [[]] };
  const open = [root];
  let previousEnd = tokens[0]?.start ?? 0;
  for (const token of tokens) {
    const group = open.at(-1) ?? root;
    const [between, symbol] = [text.slice(previousEnd, token.start), token.kind === 'symbol' ? token.text : ''];
    previousEnd = token.end;
    const last = group.statements.at(-1)?.at(-1);
    const goesOn = CONTINUES.test(spellingOf(last)) || symbol === '|' || (symbol === '{' && !between.includes(';'));
    if (last && !goesOn && /;|(?<!`)\n/.test(between)) group.statements.push([]);
    const statement = group.statements.at(-1) ?? [];
    if (symbol === ')' || symbol === '}') (open.pop() ?? root).end = token.end;
    else if (symbol === '(' || symbol === '{') {
      const hasSigil = between === '' && /^(\[\w+\])?[@$]$/.test(spellingOf(last));
      const start = (hasSigil ? statement.pop()?.start : undefined) ?? token.start;
      const inner: Group = {
        kind: symbol === '(' ? 'parentheses' : hasSigil ? 'table' : 'block',
        start,
        end: token.end,
        statements: [[]],
      };
      statement.push(inner);
      open.push(inner);
    } else statement.push(token);
  }
  return root.statements;
}

export function splitAt(items: readonly Item[], separates: (spelling: string) => boolean): Item[][] {
  const pieces: Item[][] = [[]];
  for (const item of items) {
    if (separates(spellingOf(item))) pieces.push([]);
    else pieces.at(-1)?.push(item);
  }
  return pieces;
}

/** Items that touch, or have a comma between, make one argument. */
export function argumentsIn(items: readonly Item[]): Item[][] {
  const words: Item[][] = [];
  items.forEach((item, at) => {
    const before = items[at - 1];
    if (before && (before.end === item.start || spellingOf(before) === ',' || spellingOf(item) === ','))
      words.at(-1)?.push(item);
    else words.push([item]);
  });
  return words;
}

/** The variable that a word starts with, in lower case, without a type or scope. */
export function variableIn(item: Item | undefined): string | undefined {
  return /^(?:\[.*\]|\])?\$\{?(?:(?:script|global|local|private|using):)?((?:env:)?\w+)/.exec(spellingOf(item))?.[1];
}
