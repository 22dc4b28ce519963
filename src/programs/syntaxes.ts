// Tells the code from the data among the arguments of programs that have a syntax of their own.
import { headOf, outlineOf } from '../value/text.js';
import { concat, joined } from '../value/value.js';
import type { Value } from '../value/value.js';
import { operandsOf, optionValues, takingValues, wordMatches } from './arguments.js';
import type { Evaluation } from './interpreters.js';
import type { Syntax } from './program.js';
import { reevaluated } from './reevaluated.js';

type Reader = (args: readonly Value[], stdin: Value) => Evaluation[];

const JQ_VALUES = takingValues('--indent -L -o -p -I');
const AWK_VALUES = takingValues('-v -F');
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

const asJq = (evaluation: Evaluation): Evaluation => ({ ...evaluation, language: 'jq', rewritable: true });

const awk: Reader = (args, stdin) => {
  const [source = ''] = operandsOf(args, AWK_VALUES);
  const runsData = /system\s*\(|\|\s*(getline|")/.test(outlineOf(source));
  return programsFor('awk', 'ENVIRON["NAME"]', runsData ? [...args, stdin] : [source]);
};

const sed: Reader = (args, stdin) => {
  const clustered = args.flatMap((arg, at) => (wordMatches(arg, /^-[a-zA-Z]+e$/) ? [args[at + 1] ?? ''] : []));
  const given = [...clustered, ...optionValues(args, '-e', '--expression')];
  const scripts = given.length > 0 ? given : operandsOf(args).filter(Boolean).slice(0, 1);
  const runsData = scripts.some((script) => /(^|[;/\s])[gI]*e[gI]*\s*($|;)/.test(outlineOf(script)));
  const reference = 'awk with ENVIRON["NAME"], or "${text//old/$NAME}"';
  return programsFor('sed', reference, runsData ? [...scripts, stdin] : scripts);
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
  yq: (args) => programsFor('yq', 'strenv(NAME)', jqOperands(args).slice(0, 1)),
  make: (args) => programsFor('make', '"$$NAME" in the recipe', args),
  docker: (args) => [
    { code: joined(optionValues(args, '--entrypoint', '--health-cmd'), ' '), refusal: reevaluated.command() },
  ],
  awk,
  sed,
  git,
  gh,
};
