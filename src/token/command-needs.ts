// What one command needs: by a rule for its program, by the code that it runs, or else as an unknown.
import { byName } from '../collections.js';
import { hasWord, operandsOf, optionValues, programName } from '../programs/arguments.js';
import { programNamed } from '../programs/catalogue.js';
import { evaluationsOf } from '../programs/evaluations.js';
import { isInert } from '../programs/inert.js';
import { launchedBy } from '../programs/launching.js';
import { commandsOfFind } from '../programs/syntaxes.js';
import { hasToken } from '../value/credentials.js';
import { headOf, knownText, outlineOf, startsWithGap, tailOf, trimmed } from '../value/text.js';
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';
import { fileNeeds } from './called-files.js';
import type { Command, CommandRule } from './commands/command.js';
import { gh } from './commands/gh.js';
import { git } from './commands/git.js';
import { curl, invokeRestMethod } from './commands/http.js';
import { jvmBuild } from './commands/jvm.js';
import { runLifecycleScripts, runPackageScript, runSeveralScripts } from './commands/package-scripts.js';
import { publishingRuleFor } from './commands/publishing.js';
import { runMake, taskFileText } from './commands/task-runners.js';
import { locate } from './following.js';
import type { Ledger } from './ledger.js';
import { codeNeeds } from './program-needs.js';
import { onlyBuildsWithR } from './r-code.js';
import { holdsToken } from './scope.js';
import type { Scope } from './scope.js';
import { described, named } from './subject.js';
import type { Subject } from './subject.js';
import { isMereFilter, unreadableNeeds } from './unreadable.js';

const findExec: CommandRule = (command, ledger) => {
  for (const argv of commandsOfFind(command.args)) commandNeeds(argv, '', command, ledger);
};

const RULES = byName<CommandRule>([
  ['git', git],
  ['gh', gh],
  ['curl wget', curl],
  ['find', findExec],
  ['make gmake', runMake],
  ['invoke-restmethod invoke-webrequest irm iwr', invokeRestMethod],
  ['mvn mvnw gradle gradlew sbt', jvmBuild],
  ['npm-run-all run-s run-p', runSeveralScripts],
]);

const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun)$/;
const BUILD_WRAPPER = /^(mvnw|gradlew)$/;

/** Whether a path leads to where installed programs live, as against the repository's own scripts. */
function isInstalled(path: Value): boolean {
  const isBelowComputedFolder = !isKnown(path) && /^\/(bin|Scripts)\/[^/]+$/.test(tailOf(path));
  return isBelowComputedFolder || /^[/~]|(\.bin|(env|vendor|\.local)\/(bin|Scripts))\/[^/]+$/.test(outlineOf(path));
}

/** The command that a launcher such as npx runs. */
function launchedCommand(command: Command, ledger: Ledger): readonly Value[] | undefined {
  const { program, args } = command;
  const argv = launchedBy(program, args)?.argv;
  const [first, ...rest] = argv ?? [];
  if (first === undefined || !isKnown(first)) return argv;
  const module = args[0] === '-m' ? first.replaceAll('.', '/') : undefined;
  const file = module && (locate(`${module}.py`, command, ledger) ?? locate(`${module}/__main__.py`, command, ledger));
  if (file) return [program, file.path, ...rest];
  if (first.endsWith('.py')) return ['python', first, ...rest];
  return [first.startsWith('@') ? (programName(first) ?? first) : first, ...rest];
}

/** Follows the code that an interpreter is given. False if the command runs none that can be followed. */
function interpretedNeeds(command: Command, ledger: Ledger): boolean {
  const { program, args, stdin } = command;
  const { file, inline } = evaluationsOf([program, ...args], stdin);
  const own = programNamed(program).interpreter?.language;
  const code = inline.find(({ language }) => language === (own ?? 'bash'))?.code;
  if (file) fileNeeds({ ...file, language: file.language === 'other' ? undefined : file.language }, command, ledger);
  else if (code === undefined) return false;
  // Shell code in a string is followed along with the script around it.
  else if (!own || own === 'bash') return /^(\w*sh|eval|trap)$/.test(program) && !startsWithGap(trimmed(code));
  else if ((own === 'javascript' || own === 'python') && code !== '')
    codeNeeds(code, own, described('an inline script'), command, ledger);
  else if (own === 'powershell' && /^[\w$&.]/.test(headOf(code))) {
    codeNeeds(code, own, described('a PowerShell script'), command, ledger);
  } else return isMereFilter(program, code);
  return true;
}

/** How a report, and the settings, name a command. A bare interpreter's name would stand for far too much. */
function subjectOf(program: string, subcommand: string | undefined): Subject {
  if (!/^[\w.+@-]+$/.test(program) || program === 'eval') return described('a computed command');
  if (/^((ba|da|z)?sh|pwsh|powershell|python[\d.]*|perl|ruby|php|node)$/.test(program)) {
    return described(`an inline ${program} script`);
  }
  return named(subcommand ? `${program} ${subcommand}` : program);
}

function unknownCommandNeeds(command: Command, line: string, ledger: Ledger): void {
  const { program, args, stdin, env } = command;
  // A container sees only the variables that it is given.
  const inherits =
    /^(docker|podman) (run|exec)\b/.test(line) && !line.includes('--env-file')
      ? optionValues(args, '-e', '--env').some((name) => isKnown(name) && hasToken(env.get(name)))
      : holdsToken(command);
  const subcommand = operandsOf(args)
    .filter(isKnown)
    .find((arg) => /^[a-z][\w:-]*$/.test(arg));
  // A computed program that is told to push is most likely git.
  const text = [
    program === '' && subcommand === 'push' ? 'git push' : line,
    outlineOf(stdin),
    taskFileText(command, ledger),
  ];
  const handed = inherits || args.some(hasToken) || hasToken(stdin);
  unreadableNeeds(subjectOf(program, subcommand), text.join('\n'), handed, command, ledger);
}

export function commandNeeds(argv: readonly Value[], stdin: Value, scope: Scope, ledger: Ledger): void {
  const [first = ''] = argv;
  const args = argv.slice(1);
  // A package's version may be computed, as in `tool@$VERSION`.
  const name = programName(first) ?? (/^[\w.-]+@/.test(headOf(first)) ? headOf(first) : '');
  const program = name.replace(/(?<=.)@.*$|\.(bat|cmd)$/, '');
  const { env, directory, scriptFolder, depth } = scope;
  const command: Command = { env, directory, scriptFolder, depth, program, args, stdin };
  if (ledger.applyTaught(named(program))) return;

  // A script of the repository's may share its name with any program.
  const isPath = /[/\\]/.test(knownText(first)) && !BUILD_WRAPPER.test(program);
  const followFile = (): void => fileNeeds({ path: first, args }, command, ledger);
  if (isPath && locate(first, scope, ledger)) return followFile();
  const launched = launchedCommand(command, ledger);
  if (launched) return launched.length > 0 ? commandNeeds(launched, stdin, scope, ledger) : undefined;

  const managesPackages = PACKAGE_MANAGER.test(program);
  if (managesPackages) runLifecycleScripts(command, ledger);
  const line = [program || first, ...args].map(outlineOf).join(' ');
  const rule = RULES.get(program.toLowerCase()) ?? publishingRuleFor(program, line);
  if (rule) return rule(command, ledger);
  if (isPath && !isInstalled(first)) return followFile();

  const runsFile = program === 'bun' && hasWord(args, /\.[cm]?[jt]sx?$|^-e$/);
  if (managesPackages && !runsFile) return isInert(program, args) ? undefined : runPackageScript(command, ledger);
  if (program === 'Rscript' && args.length === 2 && args[0] === '-e' && onlyBuildsWithR(args[1] ?? '')) return;
  if (interpretedNeeds(command, ledger)) return;
  if (programNamed(program).token === 'cloud') ledger.mayUseIdToken = true;
  else if (isInert(program, args)) return;
  else if (isPath) followFile();
  else unknownCommandNeeds({ ...command, args: hasToken(first) ? argv : args }, line, ledger);
}
