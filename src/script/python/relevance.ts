// Which calls can have an effect, by their names alone. Only those are worth working out values for.
import { isKnown } from '../../value/value.js';
import { isForeignModule } from './modules.js';
import { importedPathOf } from './callers.js';
import { EVALUATOR, HTTP_FUNCTION, PROCESS_FUNCTION, RUNS_COMMANDS } from './names.js';
import { rootOf } from './references.js';
import { lastNameIn } from './tree.js';
import type { Call, Expression, Outline } from './tree.js';

const PROCESS_NAME =
  /^(run|call|check_call|check_output|[Pp]open|get(status)?output|system|startfile|(exec|spawn)([lv]p?e?)?|posix_spawnp?|create_subprocess_\w+)$/;
const LOADER_NAME = /^(eval|exec|execfile|run_path|run_module|__import__|(import|exec|load)_module)$/;
const REQUEST_NAME =
  /^(get|head|options|post|put|patch|delete|(put)?request|stream|send|open|urlopen|urlretrieve|Request|getattr)$/;
const HTTP_LIBRARY = /\b(requests|httpx|aiohttp|urllib3|urlopen|urlretrieve|build_opener|HTTPS?Connection)\b/;

/** Whether an argument is a plain word, such as a table's key, and no address. */
function isKey(argument: Expression | undefined): boolean {
  const [part, more] = argument?.kind === 'text' ? argument.parts : [];
  return !more && part?.kind === 'constant' && isKnown(part.value) && !part.value.includes('/');
}

export function relevanceIn(outline: Outline, withRequests: boolean): (call: Call) => boolean {
  const { text, holes, mentioned } = outline;
  const startsProcesses = /subprocess|system|popen|spawn|startfile|exec[lv]/.test(text);
  const usesHttp = withRequests && HTTP_LIBRARY.test(text);
  const mayCallApi = withRequests && /github|\/repos\/|graphql|session|client|\bapi\b/i.test(text);
  const mayStoreToken = withRequests && (holes.length > 0 || /environ|getenv|argv/.test(text));
  const hasBaseAddress = /base_url|ClientSession/.test(text);
  const namesGit = /["'](git|gh|push)\b/.test(text);

  const isTellingName = (name: string): boolean =>
    LOADER_NAME.test(name) || (startsProcesses && PROCESS_NAME.test(name)) || (usesHttp && REQUEST_NAME.test(name));
  const isTellingPath = (path = ''): boolean =>
    [PROCESS_FUNCTION, HTTP_FUNCTION, EVALUATOR].some((pattern) => pattern.test(path)) ||
    isTellingName(path.slice(path.lastIndexOf('.') + 1));
  // Once such a function is kept in a variable, any name may stand for it.
  const isRenamed = [...mentioned].some(
    ([name, places]) => /^(eval|exec)$/.test(name) || places.some((each) => isTellingPath(importedPathOf(each))),
  );

  return ({ callee, positional }) => {
    const name = lastNameIn(callee);
    const path = importedPathOf(callee);
    if (name === 'get' && isKey(positional[0]) && !hasBaseAddress) return false;
    if (isTellingName(name) || isTellingPath(path) || /(^|_)(git|gh)(_|$)/i.test(name)) return true;
    if (isRenamed && (callee.kind !== 'attribute' || outline.fields.has(name))) return true;
    const isForeign = path !== undefined && isForeignModule(rootOf(path));
    if (namesGit && positional.length > 0 && (isForeign || RUNS_COMMANDS.test(name))) return true;
    if (callee.kind !== 'attribute') return false;
    if (/^write(_text|_bytes)?$/.test(name)) return mayStoreToken;
    return name === 'get' ? mayCallApi : withRequests && /^(post|put|patch|delete|request)$/.test(name);
  };
}
