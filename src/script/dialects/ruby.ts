// A Ruby program, in which `ENV["NAME"]` can stand for part of a string.
import { wordSet } from '../../collections.js';
import { insertion } from '../../text/splice.js';
import { mayHaveCrlf } from '../line-ends.js';
import { DOUBLE_QUOTED, fillsString, outOfString, SINGLE_QUOTED } from './tokens.js';
import type { Dialect, Token } from './tokens.js';

/** None of these changes a string in place, which those from `ENV` do not allow. */
const WORDS = wordSet(`if elsif else unless then end and or not nil true false puts print p warn abort exit ENV JSON Gem
  Version new parse generate pretty_generate to_json to_yaml to_s to_i inspect upcase downcase capitalize strip chomp
  length size empty? start_with? end_with? include? delete_prefix delete_suffix split lines join first last prerelease?`);
const LIBRARY = /^["'](json|yaml|rubygems)["']$/;

function isPlain(tokens: readonly Token[]): boolean {
  const variables = new Set<string>();
  return tokens.every(({ kind, text }, at) => {
    const [before, after] = [tokens[at - 1]?.text, tokens[at + 1]?.text];
    if (kind === 'string') return text.startsWith("'") || !/#[{$@]/.test(text.replace(/#\{\w+\}/g, nameless));
    if (kind !== 'name') return text !== ']' || after !== '=';
    if (text === 'require') return LIBRARY.test(after ?? '') && /^[;\n]$/.test(tokens[at + 2]?.text ?? '');
    if (WORDS.has(text)) return true;
    if (before === '.' || before === '::') return false;
    if (after === '=') variables.add(text);
    // With an argument after it, a variable's name calls the method of that name.
    return variables.has(text) && after !== '(' && tokens[at + 1]?.kind !== 'string' && !isArgument(tokens[at + 1]);
  });

  function nameless(field: string): string {
    return variables.has(field.slice(2, -1)) ? '' : field;
  }
}

const isArgument = (token: Token | undefined): boolean =>
  token?.kind === 'name' && !/^(if|unless|then|end|and|or)$/.test(token.text);

export const ruby: Dialect = {
  rules: [
    { kind: 'blank', pattern: /[ \t]+|#.*/y },
    { kind: 'blank', pattern: /\n/y, after: /^(\.|::)$/ },
    { kind: 'string', pattern: DOUBLE_QUOTED },
    { kind: 'string', pattern: SINGLE_QUOTED },
    { kind: 'other', pattern: /\d+|[a-z]\w*:(?= )|::|=>|&&|\|\||[=!<>]=|[<>](?= )|[+=!.,;(){}[\]\n]/y },
    { kind: 'name', pattern: /[A-Za-z]\w*\??/y },
  ],
  isPlain,
  syntaxIn: ({ text }) => (text.startsWith('"') ? '"\\#' : "'\\"),
  rewrite(site, context) {
    const { span, token, before, after, hole } = site;
    // Strings side by side are one string.
    if (before?.kind === 'string' || after?.kind === 'string') return undefined;
    const { quote = '"' } = context;
    // Ruby reads CRLF in its source as LF.
    const lineEnds = mayHaveCrlf(context.traitsOf(hole)) ? String.raw`.gsub("\r\n", "\n")` : '';
    const value = `ENV[${quote}${context.variableFor(hole)}${quote}]${lineEnds}`;
    if (fillsString(site)) return { splices: [outOfString(site, value, '')] };
    if (token.text.startsWith('"')) return { splices: [{ ...span, text: `#{${value}}` }] };
    const splice = outOfString(site, value, ' + ');
    if (!/^[.[]$/.test(after?.text ?? '') && before?.text !== '!') return { splices: [splice] };
    // Just after a method's name, a parenthesis would open its arguments.
    if (before?.kind === 'name') return undefined;
    return { splices: [insertion(token.start, '('), splice, insertion(token.end, ')')] };
  },
};
