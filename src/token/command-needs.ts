// What one command needs: by a rule for its program, by the code that it runs, or else as an unknown.
import { byName } from '../collections.js';
import { operandsOf, optionValues, programName, takingValues, unwrap } from '../script/command-line.js';
import { evaluationsOf } from '../script/evaluators.js';
import { fileNeeds, locate } from './called-files.js';
import type { Command, CommandRule } from './commands/command.js';
import { gh } from './commands/gh.js';
import { git } from './commands/git.js';
import { curl, invokeRestMethod } from './commands/http.js';
import { isCloudTool, isInert } from './commands/inert.js';
import { jvmBuild } from './commands/jvm.js';
import { runLifecycleScripts, runPackageScript, runSeveralScripts } from './commands/package-scripts.js';
import { PUBLISHING_TOOLS } from './commands/publishing.js';
import { runMake, taskFileText } from './commands/task-runners.js';
import { javaScriptNeeds } from './javascript-needs.js';
import { holdsToken } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { powerShellNeeds } from './shell-needs.js';
import { hasToken, isKnown } from './text.js';
import { isMereFilter, unreadableNeeds } from './unreadable.js';

let rules: ReadonlyMap<string, CommandRule> | undefined;

/** The table is built on first use, because these modules and this one load each other. */
function ruleFor(program: string): CommandRule | undefined {
  rules ??= byName([
    ['git', git],
    ['gh', gh],
    ['curl wget', curl],
    ['find', findExec],
    ['make gmake', runMake],
    ['invoke-restmethod invoke-webrequest irm iwr', invokeRestMethod],
    ['mvn mvnw gradle gradlew sbt', jvmBuild],
    ['npm-run-all run-s run-p', runSeveralScripts],
  ]);
  return rules.get(program.toLowerCase());
}

/** Compiling every pattern would show in each commit's time, so only those that spell the program's name are tried. */
function publishingRuleFor(program: string, line: string): CommandRule | undefined {
  const [stem = ''] = program.split('-');
  return PUBLISHING_TOOLS.find(
    ([pattern]) => (pattern.ignoreCase || pattern.source.includes(stem)) && pattern.test(line),
  )?.[1];
}

/** Commands that run the rest of their line, after any options. */
const LAUNCHERS = [
  /^(npx|pnpx|bunx|uvx|xargs)$/,
  /^(npm|pnpm|yarn|bun|bundle) (exec|dlx|x)$/,
  /^(poetry|uv|pipx|pdm|pipenv|hatch|conda) run$/,
  /^python[\d.]* -m$/,
];
const LAUNCHER_VALUES = takingValues(
  '-p --package --from --with --python --group --extra --project --spec --name -I -n -P -L -d',
);
const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun)$/;
const BUILD_WRAPPER = /^(mvnw|gradlew)$/;
/** Where installed programs live, as against the repository's own scripts. */
const INSTALLED = /^[/~]|(\.bin|(env|vendor|\.local|\u2463)\/(bin|Scripts))\/[^/]+$/;

const findExec: CommandRule = (command, ledger) =>
  command.args.forEach((arg, at) => {
    if (arg.startsWith('-exec')) commandNeeds(command.args.slice(at + 1), '', command, ledger);
  });

/** The command that a launcher such as npx runs. */
function launchedBy({ program, args }: Command, ledger: Ledger, scope: Scope): string[] | undefined {
  const words = [program, ...args];
  let at = [2, 1].find((length) => LAUNCHERS.some((launcher) => launcher.test(words.slice(0, length).join(' '))));
  if (at === undefined) return undefined;
  while (words[at]?.startsWith('-')) at += 1 + LAUNCHER_VALUES(words[at] ?? '');
  const [first, ...rest] = unwrap(words.slice(at)).argv;
  if (first === undefined) return [];
  const module = args[0] === '-m' ? first.replaceAll('.', '/') : undefined;
  const file = module && (locate(`${module}.py`, scope, ledger) ?? locate(`${module}/__main__.py`, scope, ledger));
  if (file) return [program, file.path, ...rest];
  if (first.endsWith('.py')) return ['python', first, ...rest];
  return [first.startsWith('@') ? programName(first) : first, ...rest];
}

/** Follows the code that an interpreter is given. False if the command runs none that can be followed. */
function interpretedNeeds(command: Command, ledger: Ledger): boolean {
  const { program, args, stdin } = command;
  const { file, inline } = evaluationsOf([program, ...args], stdin);
  const codeIn = (wanted?: string): string | undefined => inline.find(({ language }) => language === wanted)?.code;
  const [javaScript, shell, other = ''] = [codeIn('javascript'), codeIn('bash'), codeIn()];
  const isRunDirectly = /^(node|nodejs|bun|deno|tsx|ts-node|zx)$/.test(program);

  if (file) fileNeeds(file.path, file.language, { ...command, args: file.args }, ledger);
  else if (javaScript && isRunDirectly) {
    javaScriptNeeds(javaScript, { ...command, name: 'an inline script', client: '', args: [] }, ledger);
  } else if (/^(pwsh|powershell)$/.test(program) && /^[\w$&.]/.test(other)) powerShellNeeds(other, command, ledger);
  else if (shell !== undefined) {
    // Shell code in a string has been traced along with the script around it.
    return /^(\w*sh|eval|trap)$/.test(program) && isKnown(shell.trim().charAt(0));
  } else return isMereFilter(program, other);
  return true;
}

/** How a report, and the settings, name a command. A bare interpreter's name would stand for far too much. */
function nameOf(program: string, subcommand: string | undefined): string {
  if (!/^[\w.+@-]+$/.test(program) || program === 'eval') return 'a computed command';
  if (/^((ba|da|z)?sh|pwsh|powershell|python[\d.]*|perl|ruby|php|node)$/.test(program))
    return `an inline ${program} script`;
  return subcommand ? `${program} ${subcommand}` : program;
}

function unknownCommandNeeds(command: Command, line: string, ledger: Ledger): void {
  const { program, args, stdin, env } = command;
  // A container sees only the variables that it is given.
  const inherits = /^(docker|podman) (run|exec)\b/.test(line)
    ? optionValues(args, '-e', '--env').some((name) => hasToken(env.get(name)))
    : holdsToken(command);
  const subcommand = operandsOf(args).find((arg) => /^[a-z][\w:-]*$/.test(arg));
  const name = nameOf(program, subcommand);
  // A computed program that is told to push is most likely git.
  const text = [
    isKnown(program) || subcommand !== 'push' ? line : 'git push',
    stdin,
    taskFileText(command, ledger),
  ].join('\n');
  unreadableNeeds(name, text, inherits || hasToken(line + stdin), command, ledger);
}

export function commandNeeds(argv: readonly string[], stdin: string, scope: Scope, ledger: Ledger): void {
  const [first = '', ...args] = argv;
  const program = programName(first).replace(/(?<=.)@.*$|\.(bat|cmd)$/, '');
  const command: Command = { ...scope, program, args, stdin };
  const line = [program, ...args].join(' ');
  if (ledger.applyTaught(program)) return;

  // A script of the repository's may share its name with any program.
  const isPath = /[/\\]/.test(first) && !BUILD_WRAPPER.test(program);
  if (isPath && locate(first, scope, ledger)) return fileNeeds(first, undefined, command, ledger);
  const launched = launchedBy(command, ledger, scope);
  if (launched) return launched.length > 0 ? commandNeeds(launched, stdin, scope, ledger) : undefined;

  const managesPackages = PACKAGE_MANAGER.test(program);
  if (managesPackages) runLifecycleScripts(command, ledger);
  const rule = ruleFor(program) ?? publishingRuleFor(program, line);
  if (rule) return rule(command, ledger);
  if (isPath && !INSTALLED.test(first)) return fileNeeds(first, undefined, command, ledger);

  const runsFile = program === 'bun' && args.some((arg) => /\.[cm]?[jt]sx?$|^-e$/.test(arg));
  if (managesPackages && !runsFile) return isInert(program, line) ? undefined : runPackageScript(command, ledger);
  if (interpretedNeeds(command, ledger)) return;
  if (isCloudTool(program)) ledger.mayUseIdToken = true;
  else if (!isInert(program, line)) {
    if (isPath) fileNeeds(first, undefined, command, ledger);
    else unknownCommandNeeds(command, line, ledger);
  }
}
