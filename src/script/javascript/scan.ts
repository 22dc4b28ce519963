// A look at a program's words that is far cheaper than parsing it. Most modules do nothing but load others.
import { lazy } from '../../lazy.js';
import { matchAt } from '../../text/match.js';
import { exactly, PROCESS_FUNCTIONS, PROCESS_MODULES, PROCESS_OBJECTS, REQUEST_WORDS } from './names.js';

const COMMENT = String.raw`\/\/.*|\/\*[^*]*\*+(?:[^/*][^*]*\*+)*\/`;
const STRING = String.raw`'[^'\\\n]*(?:\\[^][^'\\\n]*)*'|"[^"\\\n]*(?:\\[^][^"\\\n]*)*"`;
const GAP = String.raw`(?:\s|${COMMENT})*`;
const REGEX = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y;
const BEFORE_REGEX =
  /(?:^|[^\w$)\]"'`\s+-]|[^+]\+|[^-]-|\b(?:return|typeof|case|in|of|void|delete|else|do|yield|await))\s*$/;
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;
const WORD = /[\w$]+/y;
const NEARBY = 100;

/** These can matter wherever they stand, even as a string. */
const ALWAYS = `${PROCESS_FUNCTIONS}|getIDToken`;
/** These can matter, depending on what is around them. */
const SOMETIMES = String.raw`exec|eval|(?:Async)?Function|require|import|from|\$`;

/** Passes over code up to the next place that needs a closer look. In a template's field, braces are among those. */
function passing(words: string, inField: boolean): RegExp {
  // A string tells something only as the name of a member.
  const telling = String.raw`(?:(?<=[\w$)\]]\[\s*)['"](?:${words}|${SOMETIMES})['"]\s*\]|['"](?:${words})['"]\s*:)`;
  const other = String.raw`[^\w$'"\`/${inField ? '{}' : ''}]+`;
  return new RegExp(
    String.raw`(?:${other}|(?!(?:${words}|${SOMETIMES})(?![\w$]))[\w$]+|${COMMENT}|(?!${telling})(?:${STRING})){0,5000}`,
    'y',
  );
}

const passers = (words: string): (() => RegExp)[] =>
  [false, true].map((inField) => lazy(() => passing(words, inField)));
const [FOR_COMMANDS, FOR_REQUESTS] = [passers(ALWAYS), passers(`${ALWAYS}|${REQUEST_WORDS}`)];

const patterns = lazy(() => ({
  sometimes: exactly(SOMETIMES),
  processModule: exactly(`(?:node:)?(?:${PROCESS_MODULES})`),
  call: new RegExp(String.raw`${GAP}(?:\?\.)?[()]`, 'y'),
  specifier: new RegExp(String.raw`${GAP}(\(${GAP})?(?:(['"])([^'"\\\n]+)\2${GAP}(.?))?`, 'y'),
  regexObject: new RegExp(String.raw`(?:(?<![\w$])(?!(?:${PROCESS_OBJECTS})\W)[\w$]+|[)/])\s*\??\.\s*$`, 'i'),
}));

/** The module that a word loads, if it loads one. `trace` if the program can do more than that here. */
function meaningOf(word: string, text: string, start: number): { module: string } | 'nothing' | 'trace' {
  const { sometimes, call, specifier, regexObject } = patterns();
  const [before, end] = [text.slice(Math.max(0, start - NEARBY), start), start + word.length];
  if (!sometimes.test(word)) return 'trace';
  if (word === '$') return matchAt(/\s*`/y, text, end) ? 'trace' : 'nothing';
  if (word === 'exec') return regexObject.test(before) ? 'nothing' : 'trace';
  const isMember = /[^.]\.\s*$/.test(before);
  if (word === 'eval' || word.endsWith('Function')) {
    return !isMember && !/instanceof\s+$/.test(before) && matchAt(call, text, end) ? 'trace' : 'nothing';
  }

  const [, isCall, , module, next] = matchAt(specifier, text, end) ?? [];
  if (word !== 'require' && isMember) return 'nothing';
  if (word === 'from' ? isCall : word === 'require' && !isCall) return 'nothing';
  if (isCall) return module && (next === ')' || next === ',') ? { module } : 'trace';
  const isOfTypes = /\b(?:import|export)\s+type\b[^'";]*$/.test(text.slice(Math.max(0, start - 10 * NEARBY), start));
  return module && !isOfTypes ? { module } : 'nothing';
}

/** The modules that a program loads, if it can do nothing else that bears on a credential. Otherwise undefined. */
export function importsIfIdle(text: string, withRequests: boolean): string[] | undefined {
  const [inCode, inField] = (withRequests ? FOR_REQUESTS : FOR_COMMANDS) as [() => RegExp, () => RegExp];
  const modules: string[] = [];
  /** For each open brace inside a template, whether it opened a field. */
  const braces: boolean[] = [];
  for (let at = matchAt(/#!.*/y, text, 0)?.[0].length ?? 0; at < text.length;) {
    const passer = (braces.length > 0 ? inField : inCode)();
    passer.lastIndex = at;
    passer.test(text);
    if (passer.lastIndex > at) {
      at = passer.lastIndex;
      continue;
    }
    const char = text.charAt(at);
    let length: number | undefined = 1;
    if (char === '/') {
      if (BEFORE_REGEX.test(text.slice(Math.max(0, at - NEARBY), at))) length = matchAt(REGEX, text, at)?.[0].length;
    } else if (char === '{') braces.push(false);
    else if (char === '`' || (char === '}' && braces.pop())) {
      const rest = matchAt(TEMPLATE_TEXT, text, at + 1)?.[0];
      if (rest?.endsWith('${')) braces.push(true);
      length = rest === undefined ? undefined : 1 + rest.length;
    } else if (char !== '}') {
      // Anything but a word is a string that is telling, or does not close.
      const word = matchAt(WORD, text, at)?.[0];
      const meaning = word ? meaningOf(word, text, at) : 'trace';
      if (typeof meaning === 'object') modules.push(meaning.module);
      length = meaning === 'trace' ? undefined : word?.length;
    }
    if (length === undefined) return undefined;
    at += length;
  }
  return braces.length > 0 || modules.some((module) => patterns().processModule.test(module)) ? undefined : modules;
}
