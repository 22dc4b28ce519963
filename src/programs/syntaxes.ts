// Tells the code from the data among the arguments of programs that have a syntax of their own.
import { headOf, outlineOf } from '../value/text.js';
import { concat, gapsOf, joined } from '../value/value.js';
import type { Value } from '../value/value.js';
import { hasWord, isOption, operandsOf, optionValues, takingValues, wordMatches } from './arguments.js';
import type { Evaluation } from './interpreters.js';
import type { DialectName, Syntax } from './program.js';
import { reevaluated } from './reevaluated.js';
import { replacementsIn } from './sed-script.js';

type Reader = (args: readonly Value[], stdin: Value) => Evaluation[];

const JQ_VALUES = takingValues('--indent -L -o -p -I');
const AWK_VALUES = takingValues('-v -F -i');
const SED_OPTIONS = /^(-[Ernsuz]*(e|i[\w.~]*)?|--(in-place(=[\w.~]*)?|regexp-extended|quiet|expression))$/;
const GIT_VALUES = takingValues('-c -C');
const GIT_COMMAND_SETTING = /^(alias\.|core\.(sshcommand|editor|pager|hookspath|fsmonitor)|credential\.\S*helper)/i;

export function jqOperands(args: readonly Value[]): Value[] {
  const operands = operandsOf(args, (option) =>
    /^--(arg|argjson|slurpfile|rawfile)$/.test(option) ? 2 : JQ_VALUES(option),
  );
  return wordMatches(operands[0], /^(e|eval|ea|eval-all)$/) ? operands.slice(1) : operands;
}

export const programsFor = (name: string, reference: string, codes: readonly Value[]): Evaluation[] =>
  codes.map((code) => ({ code, refusal: reevaluated.program(name, reference) }));

const inDialect =
  (language: DialectName, more?: Partial<Evaluation>) =>
  (evaluation: Evaluation): Evaluation => ({ ...evaluation, language, rewritable: true, ...more });

const asJq = inDialect('jq');

const hasOnlyOptions = (args: readonly Value[], known: RegExp): boolean =>
  args.filter(isOption).every((option) => known.test(outlineOf(option)));

const awk: Reader = (args, stdin) => {
  const [source = ''] = operandsOf(args, AWK_VALUES);
  const runsData = /system\s*\(|\|\s*(getline|")/.test(outlineOf(source));
  const programs = programsFor('awk', 'ENVIRON["NAME"]', runsData ? [...args, stdin] : [source]);
  return runsData || !hasOnlyOptions(args, /^-[vF]/) ? programs : programs.map(inDialect('awk'));
};

/** Two programs have this name: Mike Farah's, which GitHub's runners have, and a wrapper around jq. */
const yq: Reader = (args) => {
  const operands = jqOperands(args);
  const codes = operands.slice(0, 1);
  const inPlace = hasWord(args, /^(-[a-zA-Z]*i[a-zA-Z]*|--in-?place)$/);
  const edits = inPlace ? operands.slice(1) : [];
  if (hasWord(args, /^(-[a-z]*[yY][a-z]*|--yaml-(output|roundtrip)|--arg|--argjson)$/)) {
    return programsFor('yq', 'env.NAME', codes).map(inDialect('jq', { edits }));
  }
  const programs = programsFor('yq', 'strenv(NAME)', codes);
  if (!hasOnlyOptions(args, /^(-[einrMNP]+$|-[oI]|--(inplace|null-input|exit-status|output-format|indent))/)) return programs;
  // The wrapper edits in place only with -y.
  const isMikeFarahs = inPlace || hasWord(args, /^(e|eval|ea|eval-all|-[NP]|-[oI].*|--output-format.*)$/);
  const caveat = isMikeFarahs ? undefined : "strenv needs Mike Farah's yq, and this may be the yq that wraps jq";
  return programs.map(inDialect('yq', { edits, caveat }));
};

const sed: Reader = (args, stdin) => {
  const clustered = args.flatMap((arg, at) => (wordMatches(arg, /^-[a-zA-Z]+e$/) ? [args[at + 1] ?? ''] : []));
  const given = [...clustered, ...optionValues(args, '-e', '--expression')];
  const scripts = given.length > 0 ? given : operandsOf(args).filter(Boolean).slice(0, 1);
  const runsData = scripts.some((script) => /(^|[;/\s])[gI]*e[gI]*\s*($|;)/.test(outlineOf(script)));
  const reference = 'awk with ENVIRON["NAME"], or "${text//old/$NAME}"';
  const programs = programsFor('sed', reference, runsData ? [...scripts, stdin] : scripts);
  const isPlain = (script: Value): boolean =>
    gapsOf(script).every(({ origin }) => origin.kind === 'hole') && replacementsIn(outlineOf(script)) !== undefined;
  if (runsData || !hasOnlyOptions(args, SED_OPTIONS) || !scripts.every(isPlain)) return programs;
  const files = operandsOf(args).filter((operand) => operand !== '' && !scripts.includes(operand));
  return programs.map(inDialect('sed', { edits: hasWord(args, /^(-[Ernsuz]*i|--in-place)/) ? files : [] }));
};

const git: Reader = (args) => {
  const [subcommand = '', action] = operandsOf(args, GIT_VALUES);
  const runsArguments =
    subcommand === 'filter-branch' ||
    (subcommand === 'bisect' && action === 'run') ||
    (subcommand === 'submodule' && action === 'foreach') ||
    args.some((arg) => GIT_COMMAND_SETTING.test(outlineOf(arg)));
  const options = ['--exec', '--upload-pack', '--receive-pack', ...(subcommand === 'rebase' ? ['-x'] : [])];
  const codes = runsArguments ? args : optionValues(args, ...options);
  return [...codes, subcommand].map((code) => ({ code, refusal: reevaluated.shell('git') }));
};

const gh: Reader = (args) => [
  ...programsFor('gh --jq', 'env.NAME in the filter', optionValues(args, '-q', '--jq')).map(asJq),
  ...programsFor('gh --template', 'gh --jq with env.NAME', optionValues(args, '--template')),
  ...programsFor(
    'the GraphQL API',
    '-f value="$NAME", then $value',
    args.includes('graphql') ? args.filter((arg) => headOf(arg).startsWith('query=')) : [],
  ),
];

/** The commands that `find` runs. */
export function commandsOfFind(args: readonly Value[]): Value[][] {
  const commands: Value[][] = [];
  let open: Value[] | undefined;
  for (const arg of args) {
    if (wordMatches(arg, /^-(exec|ok)(dir)?$/)) commands.push((open = []));
    else if (arg === ';' || arg === '+') open = undefined;
    else open?.push(arg);
  }
  return commands;
}

/** `find` is left to the caller, since what it runs are whole commands. */
export const SYNTAX_READERS: Record<Exclude<Syntax, 'find'>, Reader> = {
  eval: (args) => [{ code: joined(args, ' '), refusal: reevaluated.shell('eval'), language: 'bash' }],
  trap: (args) => [{ code: operandsOf(args)[0] ?? '', refusal: reevaluated.shell('trap'), language: 'bash' }],
  alias: (args) => [{ code: joined(args, ' '), refusal: reevaluated.shell('alias') }],
  let: (args) => [{ code: joined(args, ' '), refusal: reevaluated.arithmetic() }],
  // With no command of its own, xargs only trims the text and prints it.
  xargs: (args, stdin) =>
    args.length === 0 ? [] : [{ code: concat(joined(args, ' '), stdin), refusal: reevaluated.xargs() }],
  jq: (args) => programsFor('jq', 'jq --arg value "$NAME", then $value', jqOperands(args).slice(0, 1)).map(asJq),
  make: (args) => programsFor('make', '"$$NAME" in the recipe', args),
  docker: (args) => [
    { code: joined(optionValues(args, '--entrypoint', '--health-cmd'), ' '), refusal: reevaluated.command() },
  ],
  awk,
  yq,
  sed,
  git,
  gh,
};
