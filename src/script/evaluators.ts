// Which parts of a command line, or of its input, a program runs as code.
import { lookUp, wordSet } from '../collections.js';
import { operandsOf, optionValues, programName, takingValues } from './command-line.js';
import { interpreterEvaluations, interpreterNamed, SHELL } from './interpreters.js';
import type { Evaluation, Evaluations } from './interpreters.js';
import { hasMarks } from './marks.js';
import { reevaluated } from './refusals.js';

export type { Evaluation, Evaluations };

const JQ_VALUES = takingValues('--indent -L -o -p -I');
const REMOTE_SHELLS = wordSet('ssh sshpass autossh scp su runuser wsl adb vagrant ansible');
const SHELL_RUNNERS = wordSet(
  'watch parallel at batch crontab cmd flock script sg tmux screen nix-shell hyperfine concurrently',
);
const QUERY_CLIENTS = wordSet('psql mysql mariadb sqlite3 sqlcmd mongo mongosh duckdb ed ex vim gdb bc dc');
/** These only mention the programs that their arguments name. */
const NEVER_LAUNCH = wordSet(
  'echo printf gh git curl grep cat test [ which apt apt-get brew pip mkdir cp mv rm tar cd ls jq sed awk',
);
/** Options whose name says that their value is run. */
const CODE_OPTIONS = '--command --commands --cmd --exec --execute --eval --script --scripts --run --rsh'.split(' ');
/** Tools with a subcommand that runs the rest of the command line. */
const LAUNCHER = /^((poetry|uv|pipenv|pipx|pdm|hatch|conda|pixi|heroku) run|(bundle|npm|pnpm|yarn) (exec|dlx))$/;

/** The same code, where another program starts the interpreter, perhaps elsewhere or after changing the code. */
const indirect = (evaluation: Evaluation): Evaluation => ({ ...evaluation, embeddable: undefined });

/** A command line is searched for no more programs than this, since each takes a pass over the rest of it. */
const MAX_LAUNCHED = 8;

/** Programs further along a command line, as after `docker run IMAGE`, `poetry run` or `find -exec`. */
function launchedEvaluations(argv: readonly string[], stdin: string): Evaluation[] {
  const found: Evaluation[][] = [];
  for (let at = 1; at < argv.length; at++) {
    const word = argv[at] ?? '';
    const name = programName(word.replace(/^--entrypoint=/, ''));
    const interpreter = interpreterNamed(name);
    if (!interpreter && !/^(eval|ssh|su|xargs|sed|awk|jq|yq|make|psql|mysql|sqlite3)$/.test(name)) continue;
    const rest = argv.slice(at + 1);
    if (found.length === MAX_LAUNCHED) return [{ code: argv.join(' ') + stdin, refusal: reevaluated.unknownCommand() }];
    if (interpreter) {
      const isEntrypoint = word.startsWith('--entrypoint') || argv[at - 1] === '--entrypoint';
      const from = isEntrypoint ? rest.findIndex((arg) => interpreter.codeOption.test(arg)) : 0;
      found.push(from < 0 ? [] : interpreterEvaluations(interpreter, [name, ...rest.slice(from)], stdin).inline);
    } else if (name === 'eval') found.push([{ code: rest.join(' '), refusal: reevaluated.remoteShell(name) }]);
    else found.push(ownEvaluations(name, rest, stdin));
  }
  return found.flat().map(indirect);
}

/** What a program that wf-hook knows nothing else about shows, by the names of its options, that it runs. */
function announcedEvaluations(name: string, args: readonly string[]): Evaluation[] {
  const codes = [...optionValues(args, ...CODE_OPTIONS), ...args.filter((arg) => /^\{?"?commands"?[=:]/.test(arg))];
  const evaluations = codes.map((code) => ({ code, refusal: reevaluated.shell(name) }));
  if (!LAUNCHER.test(`${name} ${args[0]}`)) return evaluations;
  const usesShell = /^(yarn|hatch|heroku)$/.test(name) || /^(-c|--call|--shell-mode)$/.test(args[1] ?? '');
  const [, command = ''] = operandsOf(args, takingValues('-n -p --name --python --with --package'));
  const launched = usesShell
    ? { code: args.join(' '), refusal: reevaluated.shell(name) }
    : { code: command, refusal: reevaluated.command() };
  return [...evaluations, launched];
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
const asJq = (evaluation: Evaluation): Evaluation => ({ ...evaluation, embeddable: 'jq' });
const jq: Finder = (args) =>
  program('jq', 'jq --arg value "$NAME", then $value', jqOperands(args).slice(0, 1)).map(asJq);
const yq: Finder = (args) => program('yq', 'strenv(NAME)', jqOperands(args).slice(0, 1));
const sed: Finder = (args, stdin) => {
  const scripts = sedScripts(args);
  const runsData = scripts.some((script) => /(^|[;/\s])[gI]*e[gI]*\s*($|;)/.test(script));
  return program('sed', 'awk with ENVIRON["NAME"], or "${text//old/$NAME}"', runsData ? [...scripts, stdin] : scripts);
};
const make: Finder = (args) => program('make', '"$$NAME" in the recipe', args);

const GIT_COMMAND_SETTING = /^(alias\.|core\.(sshcommand|editor|pager|hookspath|fsmonitor)|credential\.\S*helper)/i;

const git: Finder = (args) => {
  const [subcommand = '', action] = operandsOf(args, takingValues('-c -C'));
  const runsArguments =
    /^(filter-branch .*|bisect run|submodule foreach)$/s.test(`${subcommand} ${action}`) ||
    args.some((arg) => GIT_COMMAND_SETTING.test(arg));
  const options = ['--exec', '--upload-pack', '--receive-pack', ...(subcommand === 'rebase' ? ['-x'] : [])];
  const codes = runsArguments ? args : optionValues(args, ...options);
  return [...codes, subcommand].map((code) => ({ code, refusal: reevaluated.shell('git') }));
};

function runningOptions(...options: string[]): Finder {
  return (args, _, name) => optionValues(args, ...options).map((code) => ({ code, refusal: reevaluated.shell(name) }));
}

const FINDERS: Record<string, Finder> = {
  eval: (args) => [{ code: args.join(' '), refusal: reevaluated.shell('eval'), language: 'bash' }],
  trap: (args) => [{ code: operandsOf(args)[0] ?? '', refusal: reevaluated.shell('trap'), language: 'bash' }],
  alias: (args) => [{ code: args.join(' '), refusal: reevaluated.shell('alias') }],
  // With no command of its own, xargs only trims the text and prints it.
  xargs: (args, stdin) => (args.length === 0 ? [] : [{ code: args.join(' ') + stdin, refusal: reevaluated.xargs() }]),
  let: (args) => [{ code: args.join(' '), refusal: reevaluated.arithmetic() }],
  awk,
  gawk: awk,
  mawk: awk,
  jq,
  yq,
  gojq: jq,
  sed,
  gsed: sed,
  make,
  gmake: make,
  just: make,
  gh: (args) => [
    ...program('gh --jq', 'env.NAME in the filter', optionValues(args, '-q', '--jq')).map(asJq),
    ...program('gh --template', 'gh --jq with env.NAME', optionValues(args, '--template')),
    ...program(
      'the GraphQL API',
      '-f value="$NAME", then $value',
      args.includes('graphql') ? args.filter((arg) => arg.startsWith('query=')) : [],
    ),
  ],
  git,
  tar: runningOptions('--to-command', '--use-compress-program', '--checkpoint-action'),
  rsync: runningOptions('-e', '--rsync-path'),
  npx: (args) => [
    ...optionValues(args, '-c', '--call').map((code) => ({ code, refusal: reevaluated.shell('npx') })),
    { code: operandsOf(args)[0] ?? '', refusal: reevaluated.command() },
  ],
  find: (args) =>
    args
      .flatMap((arg, at) => (/^-(exec|ok)(dir)?$/.test(arg) ? evaluationsOf(commandAfter(args, at), '').inline : []))
      .map(indirect),
  docker: (args) => [
    { code: optionValues(args, '--entrypoint', '--health-cmd').join(' '), refusal: reevaluated.command() },
  ],
};

/** The command that `find` runs for the `-exec` at `at`. */
function commandAfter(args: readonly string[], at: number): string[] {
  const words: string[] = [];
  for (let next = at + 1; next < args.length && !/^([;+]|-exec|-ok)(dir)?$/.test(args[next] ?? ''); next++) {
    words.push(args[next] ?? '');
  }
  return words;
}

/** What a program that is no interpreter runs itself. */
function ownEvaluations(name: string, args: readonly string[], stdin: string): Evaluation[] {
  const code = `${args.join(' ')} ${stdin}`;
  if (REMOTE_SHELLS.has(name)) return [{ code, refusal: reevaluated.remoteShell(name) }];
  if (SHELL_RUNNERS.has(name) || /\.(bat|cmd)$/i.test(name)) return [{ code, refusal: reevaluated.shell(name) }];
  if (QUERY_CLIENTS.has(name)) return program(name, 'a bound parameter', [code]);
  return lookUp(FINDERS, name)?.(args, stdin, name) ?? [];
}

function evaluationsByName(name: string, argv: readonly string[], stdin: string): Evaluations {
  const args = argv.slice(1);
  if (hasMarks(name))
    return { inline: [{ code: `${args.join(' ')} ${stdin}`, refusal: reevaluated.unknownCommand() }] };
  const interpreter = interpreterNamed(name);
  if (interpreter) return interpreterEvaluations(interpreter, argv, stdin);
  if (name === 'source' || name === '.') {
    return interpreterEvaluations(SHELL, ['source', ...args], stdin);
  }
  const inline = ownEvaluations(name, args, stdin);
  if (NEVER_LAUNCH.has(name) || REMOTE_SHELLS.has(name) || SHELL_RUNNERS.has(name)) return { inline };
  return { inline: [...inline, ...announcedEvaluations(name, args), ...launchedEvaluations(argv, stdin)] };
}

/** Most lines of most scripts, which need no closer look. */
const EVERYDAY = wordSet('echo printf cat cd cp mv rm mkdir ls test [ set export exit true');
const NOTHING_EVALUATED: Evaluations = { inline: [] };

/** `argv` has its wrappers removed. */
export function evaluationsOf(argv: readonly string[], stdin: string): Evaluations {
  const [first = ''] = argv;
  if (EVERYDAY.has(first)) return NOTHING_EVALUATED;
  const found = evaluationsByName(programName(first), argv, stdin);
  const programs = [...(hasMarks(first) ? [first] : []), ...(found.file ? [found.file.path] : [])];
  return { ...found, inline: [...programs.map((code) => ({ code, refusal: reevaluated.command() })), ...found.inline] };
}
