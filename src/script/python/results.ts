// What calls of functions that the program does not define are known to give.
import { replaceGaps } from '../../value/flow.js';
import { mapText } from '../../value/text.js';
import { concat, isKnown, joined, partsOf, UNKNOWN, ValueBuilder, variableValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { anyOf } from '../../value/widen.js';
import {
  ANY_KEY,
  asObject,
  EMPTY,
  entryOf,
  hasEntries,
  isList,
  mapAlternatives,
  objectValue,
  sequenceOf,
  wordOf,
  wordsIn,
} from '../structures.js';
import type { TracedCall } from './call.js';
import { gitHubMethod } from './github-objects.js';
import { isForeignModule } from './modules.js';
import { CLIENT_MAKERS, HTTP_FUNCTION, PROCESS_FUNCTION, SESSION_MAKER } from './names.js';
import { derivedFrom, formatted, subscripted } from './operations.js';
import { libraryPathOf, libraryValue, rootOf } from './references.js';

const KEEPS_ARGUMENT =
  /^(builtins\.(str|int|list|tuple|iter)|shlex\.quote|shutil\.which|textwrap\.dedent|json\.dumps|copy\.\w*copy|os\.(fspath|path\.(abs|real|norm)path)|urllib\.parse\.quote\w*)$/;
const KEEPS_RECEIVER = /^([lr]?strip|encode|decode|copy|resolve|absolute|as_posix)$/;
const FORMAT_FIELD = /(\{\{|\}\}|\{[^{}]*\})/;

/** As `shlex.split`, or as `str.split` without `quotes`. */
function splitIntoWords(line: Value, quotes: string): Value {
  const words: Value[] = [];
  let [word, quote] = [new ValueBuilder(), ''];
  for (const part of [...partsOf(line), ' ']) {
    if (typeof part !== 'string') word.addPart(part);
    else {
      for (const piece of part.split(/(\s+|["'])/).filter(Boolean)) {
        if (quote ? piece === quote : quotes.includes(piece)) quote = quote ? '' : piece;
        else if (quote || piece.trim() !== '') word.add(piece);
        else {
          words.push(word.finish());
          word = new ValueBuilder();
        }
      }
    }
  }
  // What fills a gap would have been split too, so it must not pass for one known word.
  const marked = words
    .filter(Boolean)
    .map((each, at) => (at > 0 && partsOf(each).length === 1 && !isKnown(each) ? concat(UNKNOWN, each) : each));
  return quote ? derivedFrom([line]) : sequenceOf(marked.map(wordOf));
}

function joinedList(list: Value, separator: Value): Value {
  const withoutOpenRest = replaceGaps(list, ({ origin }) =>
    origin.kind === 'argument' && origin.andRest ? UNKNOWN : undefined,
  );
  return mapAlternatives(withoutOpenRest, (each) =>
    isList(each) ? joined(wordsIn(each), separator) : derivedFrom([each]),
  );
}

function environmentVariable(call: TracedCall): Value {
  const name = call.argument(0, 'key');
  if (!isKnown(name)) return UNKNOWN;
  // The runner always sets its own, and a script stops for want of one that it leaves empty.
  const fallback = name.startsWith('GITHUB_') && name !== 'GITHUB_TOKEN' ? '' : call.argument(1, 'default');
  return anyOf([variableValue(name), mapAlternatives(fallback, (each) => (asObject(each, 'empty') ? '' : each))]);
}

function libraryResult(path: string, call: TracedCall): Value | undefined {
  if (KEEPS_ARGUMENT.test(path)) return call.argument(0) || EMPTY;
  if (PROCESS_FUNCTION.test(path) || HTTP_FUNCTION.test(path)) return UNKNOWN;
  const [, client] = CLIENT_MAKERS.find(([maker]) => maker.test(path)) ?? [];
  if (client) return objectValue(client, 'client');
  if (SESSION_MAKER.test(path)) {
    const base = path.startsWith('http.')
      ? sequenceOf(['https://', call.argument(0, 'host')])
      : call.keyword('base_url') || (path.startsWith('aiohttp') ? call.argument(0) : '');
    return mapAlternatives(base, (each) => concat(objectValue('session'), each));
  }
  switch (path) {
    case 'os.getenv':
    case 'os.environ.get':
    case 'os.environ.pop':
      return environmentVariable(call);
    case 'shlex.split':
      return mapAlternatives(call.argument(0), (line) => splitIntoWords(line, `"'`));
    case 'shlex.join':
      return joinedList(call.argument(0), ' ');
    case 'os.path.join':
    case 'pathlib.Path':
    case 'urllib.parse.urljoin':
      return joinedList(call.listFrom(0), '/');
    case 'urllib.request.Request':
      return mapAlternatives(call.argument(0, 'url'), (url) => concat(objectValue('request'), url));
    case 'builtins.__import__':
    case 'importlib.import_module':
      return mapAlternatives(call.argument(0), (name) => (isKnown(name) ? libraryValue(name) : objectValue('foreign')));
    case 'builtins.next':
      return subscripted(call.argument(0), ANY_KEY);
    case 'builtins.sorted':
    case 'builtins.reversed':
      return entryOf(ANY_KEY, subscripted(call.argument(0), ANY_KEY));
    case 'builtins.dict':
      return anyOf([
        call.argument(0) || EMPTY,
        ...[...call.syntax.keywords.keys()].map((key) => entryOf(key, call.keyword(key))),
        ...call.syntax.tables.map(call.valueOf),
      ]);
    default:
      return isForeignModule(rootOf(path)) ? objectValue('foreign') : undefined;
  }
}

function methodResult(receiver: Value, call: TracedCall): Value | undefined {
  const { method } = call;
  const [type] = asObject(receiver, 'github') ?? [];
  if (type !== undefined) {
    const gives = gitHubMethod(type, method)?.gives;
    return gives ? objectValue('github', gives) : UNKNOWN;
  }
  if (asObject(receiver, 'git')) return objectValue('git', method);
  if (asObject(receiver, 'session') || asObject(receiver, 'octokit')) return UNKNOWN;
  if (asObject(receiver, 'foreign') || KEEPS_RECEIVER.test(method)) return receiver;
  switch (method) {
    case 'upper':
    case 'lower':
      return mapText(receiver, (text) => (method === 'upper' ? text.toUpperCase() : text.toLowerCase()));
    case 'split':
      return call.syntax.positional.length === 0 || call.argument(0) === ' ' ? splitIntoWords(receiver, '') : undefined;
    case 'join':
      return joinedList(call.argument(0), asObject(receiver, 'empty') ? '' : receiver);
    case 'get':
      return hasEntries(receiver) ? anyOf([subscripted(receiver, ANY_KEY), call.argument(1)]) : undefined;
    case 'format':
      return formatted(receiver, FORMAT_FIELD, (field, position) => {
        const key = /^\{(\w*)[!:}]/.exec(field)?.[1];
        if (key === undefined) return derivedFrom(call.allArguments);
        return /^\d*$/.test(key) ? call.argument(key === '' ? position : Number(key)) : call.keyword(key);
      });
    default:
      return undefined;
  }
}

export function resultOf(call: TracedCall): Value {
  const unknown = (): Value => derivedFrom([call.receiver, ...call.allArguments]);
  const isMethod = call.syntax.callee.kind === 'attribute';
  return mapAlternatives(isMethod ? call.receiver : anyOf(call.callees), (each) => {
    if (each === '') return '';
    const path = libraryPathOf(each);
    if (path !== undefined) return libraryResult(isMethod ? `${path}.${call.method}` : path, call) ?? unknown();
    return (isMethod ? methodResult(each, call) : undefined) ?? unknown();
  });
}
