// An awk program, in which `ENVIRON["NAME"]` can stand for part of a string.
import { lookUp } from '../../collections.js';
import { hasMaskedHole } from '../mask.js';
import { DOUBLE_QUOTED, fillsString, outOfString } from './tokens.js';
import type { Dialect, Token } from './tokens.js';

/** These run commands, open files, or are read again as patterns and formats. */
const BEYOND_DATA = /^(system|getline|ARGV|SYMTAB|PROCINFO|FPAT|OFMT|CONVFMT|asorti?|\|)$/;
/** The arguments that are patterns, replacements or formats. */
const READ_AGAIN: Record<string, number[]> = {
  sub: [0, 1],
  gsub: [0, 1],
  gensub: [0, 1],
  match: [1],
  split: [2],
  patsplit: [2],
  printf: [0],
  sprintf: [0],
  strftime: [0],
};
const BINDS_TIGHTER_THAN_JOINING = /^[-+*/%^!$]$/;
const ENDS_OPERAND = /^([,;){}?\n]|&&|\|\||)$/;
const MAX_TOKENS = 2000;

/** The arguments of the call or print statement whose name is at `name`. */
function argumentsOf(tokens: readonly Token[], name: number): Token[][] {
  const isCall = tokens[name + 1]?.text === '(' && tokens[name]?.text !== 'print';
  const found: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(name + (isCall ? 2 : 1))) {
    if (/^[([]$/.test(token.text)) depth++;
    else if (/^[)\]]$/.test(token.text)) depth--;
    if (depth < 0 || /^[;}\n]$/.test(token.text)) break;
    if (depth === 0 && token.text === ',') found.push([]);
    else found.at(-1)?.push(token);
  }
  return found;
}

const isConstant = (token: Token | undefined): boolean =>
  (token?.kind === 'string' || token?.kind === 'regex') && !hasMaskedHole(token.text);

function writesFile(tokens: readonly Token[], print: number): boolean {
  const rest = tokens.slice(print);
  const end = rest.findIndex(({ text }) => /^[;}\n]$/.test(text));
  return rest.slice(0, end < 0 ? undefined : end).some(({ text }) => text === '>');
}

function keepsData({ text }: Token, at: number, tokens: readonly Token[]): boolean {
  const isConstantAt = (index: number): boolean =>
    isConstant(tokens[index]) && ENDS_OPERAND.test(tokens[index + 1]?.text ?? '');
  if (BEYOND_DATA.test(text) || (/^printf?$/.test(text) && writesFile(tokens, at))) return false;
  if (text === '~' || text === '!~') return isConstantAt(at + 1);
  if ((text === 'FS' || text === 'RS') && tokens[at + 1]?.text === '=') return isConstantAt(at + 2);
  if (text === 'ENVIRON') return tokens[at + 3]?.text === ']' && tokens[at + 4]?.text !== '=';
  return (lookUp(READ_AGAIN, text) ?? []).every((index) => {
    const argument = argumentsOf(tokens, at)[index];
    return !argument || (argument.length === 1 && isConstant(argument[0]));
  });
}

export const awk: Dialect = {
  rules: [
    { kind: 'blank', pattern: /[ \t]+|\\\n|#.*/y },
    { kind: 'blank', pattern: /\n/y, after: /^(,|&&|\|\|)$/ },
    { kind: 'string', pattern: DOUBLE_QUOTED },
    { kind: 'regex', pattern: /\/(?:[^/\\\n]|\\.)+\//y, after: /^([(,{};!~=\n]|!~|&&|\|\||)$/ },
    { kind: 'name', pattern: /\w+/y },
    { kind: 'other', pattern: /&&|\|\||!~|[=!<>]=|[-+*/%^!$<>=~?:,;.|(){}[\]\n]/y },
  ],
  isPlain: (tokens) => tokens.length <= MAX_TOKENS && tokens.every(keepsData),
  syntaxIn: () => '"\\',
  rewrite(site, context) {
    const [before, after] = [site.before?.text ?? '', site.after?.text ?? ''];
    if ([before, after].some((text) => BINDS_TIGHTER_THAN_JOINING.test(text))) return undefined;
    // A variable that looks like a number compares as one, so that 1.10 equals 1.1, until it is joined to a string.
    const isOnlyPrinted = before === 'print' && /^[,;}\n]$/.test(after);
    const asString = fillsString(site) && !isOnlyPrinted ? ' ""' : '';
    return { splices: [outOfString(site, `ENVIRON["${context.variableFor(site.hole)}"]${asString}`, ' ')] };
  },
};
