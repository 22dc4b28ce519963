// A look at a program's words that is far cheaper than parsing it. Most modules do nothing but load others.
import { lazy } from '../../lazy.js';
import { matchAt } from '../../text/match.js';
import { PROCESS_FUNCTIONS, PROCESS_MODULES, PROCESS_OBJECTS, REQUEST_WORDS } from './names.js';

const IN_CODE = /[/'"`]/g;
const IN_FIELD = /[/'"`{}]/g;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;
const STRING = /'[^'\\\n]*(?:\\[^][^'\\\n]*)*'|"[^"\\\n]*(?:\\[^][^"\\\n]*)*"/y;
const REGEX = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y;
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;
const BEFORE_REGEX = /(?:^|[^\w$)\]"'`\s]|\b(?:return|typeof|case|in|of|void|delete|else|do|yield|await))$/;
/** A string that could name a module or a member. */
const ONE_WORD = /^.[\w@:./~#+-]{1,200}.$/;

/** The code without its comments, and with nothing in its literals but single words. Undefined if one does not close. */
function bareCode(text: string): string | undefined {
  let code = '';
  /** The last visible characters of the code so far. */
  let recent = '';
  /** For each open brace inside a template, whether it opened a field. */
  const braces: boolean[] = [];
  for (let at = matchAt(/#!.*/y, text, 0)?.[0].length ?? 0; ;) {
    const special = braces.length > 0 ? IN_FIELD : IN_CODE;
    special.lastIndex = at;
    if (!special.test(text)) return braces.length === 0 ? code + text.slice(at) : undefined;
    const start = special.lastIndex - 1;
    const [plain, char] = [text.slice(at, start), text.charAt(start)];
    recent = plain.trimEnd().slice(-10) || recent;
    let written: string | undefined = char;
    let kept = char;
    if (char === '/') {
      const comment = matchAt(COMMENT, text, start)?.[0];
      if (comment) [written, kept] = [comment, ' '];
      else if (BEFORE_REGEX.test(recent) && !/(\+\+|--)$/.test(recent))
        [written, kept] = [matchAt(REGEX, text, start)?.[0], '""'];
    } else if (char === '"' || char === "'") {
      written = matchAt(STRING, text, start)?.[0];
      kept = written && ONE_WORD.test(written) ? written : '""';
    } else if (char === '{') braces.push(false);
    else if (char === '`' || braces.pop()) {
      const rest = matchAt(TEMPLATE_TEXT, text, start + 1)?.[0];
      written = rest && char + rest;
      const opensField = rest?.endsWith('${') === true;
      if (opensField) braces.push(true);
      kept = opensField ? '`(' : '``';
    }
    if (!written) return undefined;
    code += plain + kept;
    if (kept !== ' ') recent = kept;
    at = start + written.length;
  }
}

const patterns = lazy(() => ({
  commands: new RegExp(
    String.raw`\b(?:${PROCESS_FUNCTIONS}|getIDToken)\b|["'](?:node:)?(?:${PROCESS_MODULES})["']|\$\s*\`|` +
      String.raw`(?<![.\w$])exec\b|\b(?:eval|(?:Async)?Function)["'\]]*\s*(?:\?\.)?[()]`,
  ),
  exec: new RegExp(String.raw`\b(?:${PROCESS_OBJECTS})["'\]\s?]*\.\s*exec\b`, 'i'),
  requests: new RegExp(String.raw`\b(?:${REQUEST_WORDS})\b`),
}));

const TYPE_IMPORT = /\b(?:import|export)\s+type\b[^'";]*?\bfrom\s*(['"]).*?\1/g;
const IMPORT =
  /(?<![\w$])(?:(?:require|(?<!\.)import)\s*\(\s*(?:(['"])([^'"]+)\1\s*[,)])?|(?:from|import)\s*(['"])([^'"]*)\3)/g;

/** The modules that a program loads, if it can do nothing else that bears on a credential. Otherwise undefined. */
export function importsIfIdle(text: string, withRequests: boolean): string[] | undefined {
  const code = bareCode(text);
  const { commands, exec, requests } = patterns();
  if (code === undefined || commands.test(code) || (code.includes('exec') && exec.test(code))) return undefined;
  if (withRequests && requests.test(code)) return undefined;
  const specifiers = [...code.replace(TYPE_IMPORT, '').matchAll(IMPORT)].map((match) => match[2] ?? match[4] ?? '');
  return specifiers.includes('') ? undefined : specifiers;
}
