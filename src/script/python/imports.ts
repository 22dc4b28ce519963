// How a Python script can name a standard module.
import { insertion } from '../../text/splice.js';
import type { Splice } from '../../text/splice.js';
import { hasMaskedHole } from '../mask.js';
import type { Token } from './scanner.js';

export interface Module {
  /** An expression for the module. */
  name: string;
  /** Its import, if the script needs one. */
  splices: Splice[];
}

type Statements = readonly Token[][];

const BLOCK_KEYWORD = /^(if|for|while|with|try|def|class|async|match|@)$/;

const isImport = ([first]: Token[]): boolean => first?.text === 'import' || first?.text === 'from';

/** A string that holds a hole will be rewritten. */
const isDocstring = ([first, ...rest]: Token[]): boolean =>
  first?.kind === 'string' && rest.length === 0 && !hasMaskedHole(first.text);

/** Whether a statement is an `import` that gives `name` its usual meaning. */
function importsPlainly(tokens: Token[], name: string): boolean {
  if (tokens[0]?.text !== 'import') return false;
  const items = tokens
    .slice(1)
    .map(({ text }) => text)
    .join(' ')
    .split(' , ');
  return items.some((item) => item.split(' ')[0] === name && !item.includes(' as '));
}

/** Whether `name` may be something else, or local to a function, somewhere in the script. */
function isRebound(text: string, statements: Statements, name: string): boolean {
  return statements.some((tokens) => {
    const isIndented = /\n[ \t]+$/.test(text.slice(Math.max(0, (tokens[0]?.start ?? 0) - 80), tokens[0]?.start));
    if (importsPlainly(tokens, name)) return isIndented;
    return tokens.some((token, at) => {
      const [before, after] = [tokens[at - 1]?.text, tokens[at + 1]?.text];
      const isKeywordArgument = after === '=' && (before === '(' || before === ',') && tokens[0]?.text !== 'def';
      const isModule = after === '.' || before === 'from' || (after === 'as' && isImport(tokens));
      return token.text === name && before !== '.' && !isModule && !isKeywordArgument;
    });
  });
}

/** `quote` is for the one case that needs a string. */
export function moduleIn(text: string, statements: Statements, name: string, quote: string): Module {
  const anywhere = { name: `__import__(${quote}${name}${quote})`, splices: [] };
  if (isRebound(text, statements, name)) return anywhere;
  const bodyAt = statements.findIndex((tokens) => !isImport(tokens) && !isDocstring(tokens));
  if (statements.slice(0, bodyAt).some((tokens) => importsPlainly(tokens, name))) return { name, splices: [] };

  const [first] = statements.find((tokens) => tokens[1]?.text !== '__future__' && !isDocstring(tokens)) ?? [];
  if (!first || (first.start > 0 && text[first.start - 1] !== '\n')) return anywhere;
  const isOneLine = !text.includes('\n');
  if (isOneLine && BLOCK_KEYWORD.test(first.text)) return anywhere;
  return { name, splices: [insertion(first.start, `import ${name}${isOneLine ? '; ' : '\n'}`)] };
}
