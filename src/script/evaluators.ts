// Which parts of a command line, or of its input, a program runs as code.
import { lookUp, wordSet } from '../collections.js';
import { operandsOf, optionValues, programName, takingValues } from './command-line.js';
import { hasMarks } from './marks.js';
import { reevaluated } from './refusals.js';
import type { Refusal } from './script.js';

export interface Evaluation {
  code: string;
  refusal: Refusal;
  language?: 'bash' | 'javascript' | undefined;
  /** The arguments that the code is given as data. */
  args?: string[];
}

export interface Evaluations {
  inline: Evaluation[];
  /** A file that the command runs. */
  file?: { path: string; language: Evaluation['language']; args: string[] };
}

interface Interpreter {
  name: RegExp;
  codeOption: RegExp;
  language?: Evaluation['language'];
  /** How code in this language reads a variable. Shells have advice of their own. */
  reference?: string;
}

const INTERPRETERS: Interpreter[] = [
  { name: /^(ba|da|z|k|a|fi)?sh$/, codeOption: /^-[a-zA-Z]*c[a-zA-Z]*$/, language: 'bash' },
  {
    name: /^(node|nodejs|bun|deno|tsx|ts-node|zx)$/,
    codeOption: /^(-[ep]+|--eval|--print|eval)(=|$)/,
    language: 'javascript',
    reference: 'process.env.NAME',
  },
  { name: /^(python|pypy|py)[\d.]*$/, codeOption: /^-[a-zA-Z]*?c/, reference: 'os.environ["NAME"]' },
  { name: /^perl$/, codeOption: /^-[a-zA-Z0-9]*?[eE]/, reference: '$ENV{NAME}' },
  { name: /^ruby$/, codeOption: /^-[a-zA-Z]*?e/, reference: 'ENV["NAME"]' },
  { name: /^php$/, codeOption: /^-r/, reference: 'getenv("NAME")' },
  { name: /^(pwsh|powershell)$/, codeOption: /^-c(o[a-z]*)?$/i, reference: '$env:NAME' },
  {
    name: /^(Rscript|R|julia|lua|osascript|groovy|elixir|expect|tclsh)$/,
    codeOption: /^(-[ecE]|--eval)$/,
    reference: 'read NAME from the environment',
  },
];

const INTERPRETER_VALUES = takingValues('-o -O -r -W -X -I --require --import --loader -ExecutionPolicy');
const JQ_VALUES = takingValues('--indent -L -o -p -I');
const REMOTE_SHELLS = wordSet('ssh sshpass autossh scp su runuser wsl adb vagrant');
const SHELL_RUNNERS = wordSet(
  'watch parallel at batch crontab cmd flock script sg tmux screen nix-shell hyperfine concurrently',
);
const QUERY_CLIENTS = wordSet('psql mysql mariadb sqlite3 sqlcmd mongo mongosh duckdb ed ex vim gdb');
/** These only mention the programs that their arguments name. */
const NEVER_LAUNCH = wordSet(
  'echo printf gh git curl grep cat test [ which apt apt-get brew pip mkdir cp mv rm tar cd ls',
);
const RUNS_ITS_DATA = /\b(eval|exec\w*|system|popen|spawn\w*|subprocess|Function|iex|Invoke-Expression)\b/i;

function interpreterEvaluations(interpreter: Interpreter, argv: readonly string[], stdin: string): Evaluations {
  const [program = '', ...args] = argv;
  const { language, reference } = interpreter;
  const name = programName(program);
  const refusal = reference ? reevaluated.program(name, reference) : reevaluated.shell(name);
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? '';
    const option = interpreter.codeOption.exec(arg)?.[0];
    if (option) {
      const rest = (option === arg ? args.slice(at + 1) : [arg.slice(option.length), ...args.slice(at + 1)]).filter(
        (word, index) => index > 0 || !/^-\w*-?$/.test(word),
      );
      // PowerShell joins all that follows into the command, and perl and ruby take several pieces of code.
      const allCode = /^(pwsh|powershell)$/.test(name) || (language !== 'bash' && rest.includes('-e'));
      const [code = '', ...data] = allCode ? [rest.join(' ')] : rest;
      const runsData = language !== 'bash' && RUNS_ITS_DATA.test(code);
      const inline = [{ code, refusal, language, args: data.slice(1) }];
      return { inline: runsData ? [...inline, { code: data.join(' ') + stdin, refusal }] : inline };
    }
    if (arg === '-' || (arg === '-s' && language === 'bash')) {
      return { inline: [{ code: stdin, refusal, language, args: operandsOf(args.slice(at + 1)) }] };
    }
    if (arg === '-m') return { inline: [{ code: args[at + 1] ?? '', refusal: reevaluated.command() }] };
    if (/^-./.test(arg)) at += /^-[a-z]+o$/.test(arg) ? 1 : INTERPRETER_VALUES(arg);
    else if (arg === '/dev/stdin') break;
    else if (arg !== 'run') return { inline: [], file: { path: arg, language, args: args.slice(at + 1) } };
  }
  return { inline: [{ code: stdin, refusal, language }] };
}

/** An interpreter further along a command line, as after `docker run IMAGE`, `poetry run` or `find -exec`. */
function launchedInterpreter(argv: readonly string[], stdin: string): Evaluations {
  const inline = argv.flatMap((word, at) => {
    const name = programName(word.replace(/^--entrypoint=/, ''));
    if (at > 0 && (name === 'eval' || name === 'ssh')) {
      return [{ code: argv.slice(at + 1).join(' '), refusal: reevaluated.remoteShell(name) }];
    }
    const interpreter = at > 0 ? INTERPRETERS.find((candidate) => candidate.name.test(name)) : undefined;
    if (!interpreter) return [];
    const entrypoint = /^--entrypoint/.test(word) || argv[at - 1] === '--entrypoint';
    const from = entrypoint ? argv.findIndex((arg, index) => index > at && interpreter.codeOption.test(arg)) : at + 1;
    return from < 0 ? [] : interpreterEvaluations(interpreter, [name, ...argv.slice(from)], stdin).inline;
  });
  return { inline };
}

function sedScripts(args: readonly string[]): string[] {
  const given = args.flatMap((arg, at) => (/^-[a-zA-Z]+e$/.test(arg) ? [args[at + 1] ?? ''] : []));
  const scripts = [...given, ...optionValues(args, '-e', '--expression')];
  return scripts.length > 0 ? scripts : operandsOf(args).filter(Boolean).slice(0, 1);
}

export function jqOperands(args: readonly string[]): string[] {
  const operands = operandsOf(args, (option) =>
    /^--(arg|argjson|slurpfile|rawfile)$/.test(option) ? 2 : JQ_VALUES(option),
  );
  return /^(e|eval|ea|eval-all)$/.test(operands[0] ?? '') ? operands.slice(1) : operands;
}

type Finder = (args: readonly string[], stdin: string, name: string) => Evaluation[];

const program = (name: string, reference: string, codes: readonly string[]): Evaluation[] =>
  codes.map((code) => ({ code, refusal: reevaluated.program(name, reference) }));

const awk: Finder = (args, stdin) => {
  const [source = ''] = operandsOf(args, takingValues('-v -F'));
  const runsData = /system\s*\(|\|\s*(getline|")/.test(source);
  return program('awk', 'ENVIRON["NAME"]', runsData ? [...args, stdin] : [source]);
};
const jq: Finder = (args, _, name) =>
  program(name, name === 'yq' ? 'strenv(NAME)' : 'jq --arg value "$NAME", then $value', jqOperands(args).slice(0, 1));
const sed: Finder = (args, stdin) => {
  const scripts = sedScripts(args);
  const runsData = scripts.some((script) => /(^|[;/\s])[gI]*e[gI]*\s*($|;)/.test(script));
  return program('sed', 'awk with ENVIRON["NAME"], or "${text//old/$NAME}"', runsData ? [...scripts, stdin] : scripts);
};
const make: Finder = (args) => program('make', '"$$NAME" in the recipe', args);

const FINDERS: Record<string, Finder> = {
  eval: (args) => [{ code: args.join(' '), refusal: reevaluated.shell('eval'), language: 'bash' }],
  trap: (args) => [{ code: operandsOf(args)[0] ?? '', refusal: reevaluated.shell('trap'), language: 'bash' }],
  alias: (args) => [{ code: args.join(' '), refusal: reevaluated.shell('alias') }],
  xargs: (args, stdin) => [{ code: args.join(' ') + stdin, refusal: reevaluated.xargs() }],
  let: (args) => [{ code: args.join(' '), refusal: reevaluated.arithmetic() }],
  ...{ awk, gawk: awk, mawk: awk, jq, yq: jq, gojq: jq, sed, gsed: sed, make, gmake: make, just: make },
  gh: (args) => [
    ...program('gh --jq', 'env.NAME in the filter', optionValues(args, '-q', '--jq', '--template')),
    ...program(
      'the GraphQL API',
      '-f value="$NAME", then $value',
      args.includes('graphql') ? args.filter((arg) => arg.startsWith('query=')) : [],
    ),
  ],
  git: (args) => {
    const [subcommand] = operandsOf(args, takingValues('-c -C'));
    const runs =
      /^(filter-branch|bisect|submodule)$/.test(subcommand ?? '') && /filter|\b(run|foreach)\b/.test(args.join(' '));
    const setting = /^(alias\.|core\.(sshcommand|editor|pager|hookspath|fsmonitor)|credential\.\S*helper)/i;
    const codes =
      runs || args.some((arg) => setting.test(arg))
        ? args
        : subcommand === 'rebase'
          ? optionValues(args, '-x', '--exec')
          : [];
    return [...codes, subcommand ?? ''].map((code) => ({ code, refusal: reevaluated.shell('git') }));
  },
  npx: (args) => [
    ...optionValues(args, '-c', '--call').map((code) => ({ code, refusal: reevaluated.shell('npx') })),
    { code: operandsOf(args)[0] ?? '', refusal: reevaluated.command() },
  ],
  find: (args) =>
    args.flatMap((arg, at) => (/^-(exec|ok)(dir)?$/.test(arg) ? evaluationsOf(args.slice(at + 1), '').inline : [])),
  docker: (args) => [
    { code: optionValues(args, '--entrypoint', '--health-cmd').join(' '), refusal: reevaluated.command() },
  ],
  gcloud: (args) => [{ code: optionValues(args, '--command').join(' '), refusal: reevaluated.remoteShell('gcloud') }],
};

/** `argv` has its wrappers removed. */
export function evaluationsOf(argv: readonly string[], stdin: string): Evaluations {
  const [first = '', ...args] = argv;
  const name = programName(first);
  const everything = `${args.join(' ')} ${stdin}`;
  const inline: Evaluation[] = hasMarks(first) ? [{ code: first, refusal: reevaluated.command() }] : [];
  const interpreter = INTERPRETERS.find((candidate) => candidate.name.test(name));
  let found: Evaluations = { inline: [] };

  if (hasMarks(name)) inline.push({ code: everything, refusal: reevaluated.unknownCommand() });
  else if (interpreter) found = interpreterEvaluations(interpreter, argv, stdin);
  else if (name === 'source' || name === '.') {
    found = interpreterEvaluations(INTERPRETERS[0] as Interpreter, ['source', ...args], stdin);
  } else if (REMOTE_SHELLS.has(name)) inline.push({ code: everything, refusal: reevaluated.remoteShell(name) });
  else if (SHELL_RUNNERS.has(name) || /\.(bat|cmd)$/i.test(name))
    inline.push({ code: everything, refusal: reevaluated.shell(name) });
  else if (QUERY_CLIENTS.has(name)) inline.push(...program(name, 'a bound parameter', [everything]));
  else {
    inline.push(...(lookUp(FINDERS, name)?.(args, stdin, name) ?? []));
    if (!NEVER_LAUNCH.has(name)) found = launchedInterpreter(argv, stdin);
  }
  if (found.file) inline.push({ code: found.file.path, refusal: reevaluated.command() });
  return { ...found, inline: [...inline, ...found.inline] };
}
