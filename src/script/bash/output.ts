// What a command prints, as far as that decides where text flows.
import { wordSet } from '../../collections.js';
import { operandsOf, optionValues, programName } from '../command-line.js';
import { jqOperands } from '../evaluators.js';
import { BACKSLASHED, carried, HARMLESS, influencedBy, JSON_QUOTED } from '../marks.js';
import { isHarmlessSet, matchesAllHarmful, matchesOnlyDigits, matchesOnlyHarmless } from '../sanitizers.js';
import { fetchedDocument, fetchedField } from './fetched.js';

const SILENT = wordSet(`: true false test [ cd pushd popd export declare local readonly typeset set unset shift read
  mapfile readarray exit return break continue sleep mkdir rm cp mv touch chmod trap wait shopt`);
const HARMLESS_OUTPUT = wordSet('wc date sha1sum sha256sum sha512sum shasum md5sum cksum uuidgen nproc uname seq pwd');
/** These print their input, or their arguments, in another shape. */
const FILTERS = wordSet(`sed gsed awk gawk tr cut head tail grep egrep sort uniq rev tac paste fold fmt column xargs
  basename dirname realpath jq yq iconv envsubst`);

export function printfText(args: readonly string[]): string {
  const [format = '', ...values] = args[0] === '--' ? args.slice(1) : args;
  let text = '';
  let used = 0;
  do {
    const before = used;
    text += format.replaceAll('\\n', '\n').replace(/%[-+ #0-9.]*([a-zA-Z%])/g, (_, conversion: string) => {
      if (conversion === '%') return '%';
      const value = values[used++] ?? '';
      if (conversion === 'q') return BACKSLASHED + influencedBy(value);
      return 'sb'.includes(conversion) ? value : HARMLESS + influencedBy(value);
    });
    if (used === before) return text + influencedBy(values.join(''));
  } while (used < values.length);
  return text;
}

function echoText(args: readonly string[]): string {
  const firstWord = args.findIndex((arg) => !/^-[neE]+$/.test(arg));
  const options = (firstWord < 0 ? args : args.slice(0, firstWord)).join('');
  const text = firstWord < 0 ? '' : args.slice(firstWord).join(' ');
  return (options.includes('e') ? text.replaceAll('\\n', '\n') : text) + (options.includes('n') ? '' : '\n');
}

function keepsOnlyHarmless(name: string, args: readonly string[]): boolean {
  const options = args.filter((arg) => /^-[a-zA-Z]+$/.test(arg)).join('');
  const operands = operandsOf(args);
  if (name === 'tr') return /c/i.test(options) && isHarmlessSet(operands[0] ?? '');
  if (name === 'grep' || name === 'egrep') {
    return (
      options.includes('q') || (options.includes('o') && matchesOnlyHarmless((operands[0] ?? '').replace(/^.*\\K/, '')))
    );
  }
  if (name === 'jq') return /\|\s*(@base64|@uri)\s*$/.test(jqOperands(args)[0] ?? '');
  if (name === 'base64') return !args.some((arg) => /^(-[dD]|--decode)/.test(arg));
  if (name !== 'sed') return false;
  return operands.some((script) =>
    [...script.matchAll(/s([/|#,@])(\[.*?\](?:\\?\+|\*)?|\\[WD]\+?)\1[\w.-]*\1g/g)].some(([, , pattern]) =>
      matchesAllHarmful(pattern ?? ''),
    ),
  );
}

/** Whether a command prints a number or the like, whatever it is given. */
function printsOnlyHarmless(name: string, args: readonly string[]): boolean {
  const counts = (filter = ''): boolean => /(^|\|)\s*length\s*$/.test(filter) && !/[,\uE000][^)\]]*$/.test(filter);
  switch (name) {
    case 'grep': {
      const has = (letter: string): boolean => args.some((arg) => /^-[a-zA-Z]+$/.test(arg) && arg.includes(letter));
      const [pattern = '', ...files] = operandsOf(args);
      return has('c') || (has('o') && files.length === 0 && matchesOnlyDigits(pattern.replace(/^[^|]*\\K/, '')));
    }
    case 'jq':
      return counts(jqOperands(args)[0]);
    case 'gh':
      return counts(optionValues(args, '-q', '--jq')[0]);
    case 'git':
      return args[0] === 'rev-list' && args.includes('--count');
    case 'curl': {
      const [format] = optionValues(args, '-w', '--write-out');
      return format === '%{http_code}' && optionValues(args, '-o', '--output').length > 0;
    }
    default:
      return HARMLESS_OUTPUT.has(name);
  }
}

/** A filter's output, marked if the filter has quoted or escaped it. */
function withEscapes(name: string, args: readonly string[], text: string): string {
  if (name === 'sed') return args.some((arg) => /([/|#])[^/|#]*\\\\[^/|#]*\1g/.test(arg)) ? text + BACKSLASHED : text;
  if (name !== 'jq') return text;
  const isRaw = args.some((arg) => /^(-[a-zA-Z]*[rj][a-zA-Z]*|--raw-output|--join-output)$/.test(arg));
  return isRaw && !/@json|tojson/.test(args.join(' ')) ? text.replaceAll(JSON_QUOTED, '') : text + JSON_QUOTED;
}

/** `input` is standard input followed by the files that the arguments name; `unknown` marks this command's own text. */
export function outputOf(argv: readonly string[], input: string, unknown: string): string {
  const [first = '', ...args] = argv;
  const name = programName(first);
  if (name === 'echo') return echoText(args);
  if (name === 'printf') return printfText(args);
  if (SILENT.has(name)) return '';
  if (name === 'cat' || name === 'tee') return input || `${unknown}${fetchedDocument(name, args)}\n`;
  if (printsOnlyHarmless(name, args)) return `${HARMLESS}\n`;
  const used = args.join('') + input;
  const field = fetchedField(name, args, input);
  if (field) return `${withEscapes(name, args, field)}${influencedBy(used)}\n`;
  if (keepsOnlyHarmless(name, args)) return `${HARMLESS}${influencedBy(used)}\n`;
  if (!FILTERS.has(name)) return `${unknown}${fetchedDocument(name, args)}${influencedBy(used)}\n`;
  // A pattern chooses among lines but adds nothing to them, and one field of a JSON document is not the whole.
  const picksField =
    name === 'jq' && /\.(number|id|sha|login|\w+_(id|at|url|count))\s*$/.test(jqOperands(args)[0] ?? '');
  const repeated = picksField ? '' : /grep|head|tail/.test(name) ? input : used;
  const text = carried(repeated) || unknown;
  return `${picksField ? text : withEscapes(name, args, text)}${influencedBy(used)}\n`;
}
