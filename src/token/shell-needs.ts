// What shell code needs, from its syntax tree, following the repository's files that it runs.
import { posix } from 'node:path';
import { lookUp } from '../collections.js';
import { LIMITS } from '../limits.js';
import { BashScript } from '../script/bash/index.js';
import { operandsOf, optionValues, programName, takingValues, unwrap } from '../script/command-line.js';
import { evaluationsOf } from '../script/evaluators.js';
import { literalText, replaceMarks, variableMark } from '../script/marks.js';
import { unquoted } from '../script/powershell/flow.js';
import { PowerShellScript } from '../script/powershell/index.js';
import type { Origin } from '../script/script.js';
import { joinInside } from '../workflow/paths.js';
import type { Command, CommandRule } from './commands/command.js';
import { gh } from './commands/gh.js';
import { git } from './commands/git.js';
import { curl, GITHUB_REGISTRY, invokeRestMethod } from './commands/http.js';
import { isInert } from './commands/inert.js';
import { PUBLISHING_TOOLS } from './commands/publishing.js';
import { runMake, runPackageScript } from './commands/task-runners.js';
import { javaScriptNeeds } from './javascript-needs.js';
import { holdsToken } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { guessFromName, uses } from './need.js';
import { githubText, hasToken, isKnown, MAYBE_TOKEN, UNKNOWN } from './text.js';

const RULES: Record<string, CommandRule> = {
  ...{ git, gh, curl, wget: curl, 'invoke-restmethod': invokeRestMethod, 'invoke-webrequest': invokeRestMethod },
  ...{ make: runMake, gmake: runMake },
};

/** Commands that run the rest of their line, after any options. */
const LAUNCHERS =
  /^(npx|pnpx|bunx|uvx|xargs|(npm|pnpm|yarn|bun|bundle) (exec|dlx|x)|(poetry|uv|pipx|pdm|pipenv|hatch) run|python[\d.]* -m)$/;
const LAUNCHER_VALUES = takingValues('-p --package --from --with --python --group --extra -I -n -P -L -d');
const MAX_SCRIPT_LENGTH = 300_000;

/** Turns a traced value into text with stand-ins. */
export function textResolver(scope: Scope, holeText: (index: number) => string): (value: string) => string {
  const originText = (origin: Origin): string | undefined => {
    if (origin.kind === 'hole') return holeText(origin.index);
    if (origin.kind === 'event') return githubText(['event', ...origin.path].join('.'));
    if (origin.kind !== 'variable') return undefined;
    if (origin.name.startsWith('ACTIONS_ID_TOKEN')) return origin.name;
    const runnerField = /^GITHUB_(?!TOKEN$)(\w+)$/.exec(origin.name)?.[1];
    return (
      scope.env.get(origin.name) ??
      (runnerField ? githubText(runnerField.toLowerCase()) : /TOKEN$/.test(origin.name) ? '' : undefined)
    );
  };
  return (value) => (value.includes('\uE000') ? literalText(replaceMarks(value, originText), UNKNOWN) : value);
}

/** The path of a file that a command names, where a leading variable is taken for the script's own folder or the root. */
function candidatePaths(path: string, scope: Scope, scriptFolder: string): string[] {
  const tail = path.slice(path.lastIndexOf(UNKNOWN) + 1).replace(/^\//, '');
  const bases = isKnown(path)
    ? [[scope.directory, path], [scriptFolder, path], [path]]
    : [[scriptFolder, tail], [tail]];
  return bases.flatMap((parts) => joinInside(...parts) ?? []);
}

/** Marks a call as followed. False if it already was, or lies too deep, in which case it has been dealt with. */
export function shouldFollow(name: string, args: readonly string[], scope: Scope, ledger: Ledger): boolean {
  const key = [name, scope.directory, ...args, ...[...scope.env].filter(([, value]) => hasToken(value)).flat()].join(
    '\0',
  );
  if (ledger.followed.has(key)) return false;
  ledger.followed.add(key);
  if (scope.depth < LIMITS.callDepth && ledger.followed.size < 2000) return true;
  ledger.unresolved(`its calls go deeper than the limit of ${LIMITS.callDepth} files`, guessFromName(name));
  return false;
}

/** Follows a file that a command runs. `language` is the interpreter's, if one was named. */
export function fileNeeds(
  written: string,
  language: string | undefined,
  command: Omit<Command, 'program' | 'stdin'>,
  ledger: Ledger,
): void {
  const { source } = ledger.project;
  const path = candidatePaths(written, command, command.scriptFolder ?? '.').find(
    (each) => source.read(each) !== undefined,
  );
  const text = path === undefined ? undefined : source.read(path);
  const name = path ?? written.replaceAll(UNKNOWN, '...').replace(/^\.\//, '');
  const handed = holdsToken(command) || command.args.some(hasToken);
  if (
    path === undefined ||
    text === undefined ||
    text.length > MAX_SCRIPT_LENGTH ||
    ledger.project.settings.actions.has(name.toLowerCase())
  ) {
    return ledger.opaque(name, handed, { unseen: true });
  }
  if (!shouldFollow(path, command.args, command, ledger)) return;

  const scope = { ...command, depth: command.depth + 1, scriptFolder: posix.dirname(path) };
  const shebang = /^#!.*/.exec(text)?.[0] ?? '';
  if (language === 'javascript' || /\.[cm]?[jt]s$/.test(path) || /\bnode\b/.test(shebang)) {
    javaScriptNeeds(text, { ...scope, name, client: '', args: command.args }, ledger);
  } else if (
    language === 'bash' ||
    /\b(ba|da|z)?sh\b/.test(shebang) ||
    (!shebang && /(\.(ba)?sh|(^|\/)[^.]+)$/.test(path))
  ) {
    bashNeeds(new BashScript(text.replaceAll('\r\n', '\n'), [], command.args), scope, ledger);
  } else if (path.endsWith('.ps1')) powerShellNeeds(text.replaceAll('\r\n', '\n'), scope, ledger);
  else unreadableNeeds(name, text, handed, scope, ledger);
}

/** Code in a language that wf-hook does not parse. Its text can still show that it may push. */
export function unreadableNeeds(name: string, text: string, handed: boolean, scope: Scope, ledger: Ledger): void {
  const mayPush =
    /\bgit\b.{0,20}\bpush\b|\b(origin|remote\w*(\(.*\))?)\.push\(/.test(text) &&
    hasToken(ledger.gitCredential(scope.directory));
  if (mayPush)
    ledger.unresolved(`${name} seems to push with git, but wf-hook cannot analyse it`, guessFromName('push'), name);
  else ledger.opaque(name, handed);
}

export function commandNeeds(argv: readonly string[], stdin: string, scope: Scope, ledger: Ledger): void {
  const [first = '', ...args] = argv;
  const program = programName(first).replace(/(?<=.)@.*$|\.(bat|cmd)$/, '');
  const command: Command = { ...scope, program, args, stdin };
  const line = [program, ...args].join(' ');
  const taught = ledger.project.settings.actions.get(program.toLowerCase());
  if (taught) return ledger.taught(taught, program);

  const launcherLength = [2, 1].find((length) => LAUNCHERS.test([program, ...args].slice(0, length).join(' ')));
  if (launcherLength) {
    let at = launcherLength;
    while (argv[at]?.startsWith('-')) at += 1 + LAUNCHER_VALUES(argv[at] ?? '');
    const launched = unwrap(argv.slice(at)).argv.map((word, index) =>
      index === 0 && word.startsWith('@') ? programName(word) : word,
    );
    return launched.length > 0 ? commandNeeds(launched, stdin, scope, ledger) : undefined;
  }
  const rule = lookUp(RULES, program.toLowerCase()) ?? PUBLISHING_TOOLS.find(([pattern]) => pattern.test(line))?.[1];
  if (rule) return rule(command, ledger);

  const { file, inline } = evaluationsOf(argv, stdin);
  const code = inline.find(({ language }) => language === 'javascript')?.code;
  if (file) return fileNeeds(file.path, file.language, { ...scope, args: file.args }, ledger);
  if (code) return javaScriptNeeds(code, { ...scope, name: 'an inline script', client: '', args: [] }, ledger);
  // Shell code in a string has been traced along with the script around it.
  const shellCode = inline.find(({ language }) => language === 'bash')?.code;
  if (shellCode !== undefined && /^(\w*sh|eval)$/.test(program) && isKnown(shellCode.trim().charAt(0))) return;
  if (program === 'find')
    return args.forEach((arg, at) => /^-exec/.test(arg) && commandNeeds(args.slice(at + 1), '', scope, ledger));
  if (isInert(program, line) && shellCode === undefined) return;
  if (/^(npm|pnpm|yarn|bun)$/.test(program)) return runPackageScript(command, ledger);
  if (/[/\\]/.test(first) && !/^(mvnw|gradlew)$/.test(program)) return fileNeeds(first, undefined, command, ledger);

  // A container sees only the variables that it is given.
  const isContainer = /^(docker|podman) (run|exec)\b/.test(line);
  const inherits = isContainer
    ? optionValues(args, '-e', '--env').some((name) => hasToken(scope.env.get(name)))
    : holdsToken(scope);
  const name = isKnown(program)
    ? [
        program,
        ...operandsOf(args)
          .filter((arg) => /^[a-z][\w:-]*$/.test(arg))
          .slice(0, 1),
      ].join(' ')
    : 'a computed command';
  unreadableNeeds(name, inline.map((each) => each.code).join('\n'), inherits || hasToken(line + stdin), scope, ledger);
}

function storedTokenNeeds(name: string, content: string, ledger: Ledger): void {
  if (/^(\.git-credentials|[._]netrc)$/.test(name)) ledger.gitFallback = content;
  else if (GITHUB_REGISTRY.test(content) || /^(\.npmrc|\.yarnrc\.yml|credentials|settings\.xml)$/.test(name)) {
    ledger.logins.packages = content;
    ledger.use(uses('packages:read?', 'installing packages'), content);
  } else ledger.unresolved('it writes the token to a file', guessFromName(''));
}

export function bashNeeds(
  script: BashScript,
  scope: Scope,
  ledger: Ledger,
  holeText: (index: number) => string = () => UNKNOWN,
): void {
  const { invocations, complete, state } = script.trace;
  const resolve = textResolver(scope, holeText);
  if (!complete)
    ledger.opaque(
      'a script that does not parse',
      holdsToken(scope) || invocations.some(({ argv }) => hasToken(resolve(argv.join('')))),
    );
  for (const [name, content] of state.files) {
    const isRunnerFile = /GITHUB_(ENV|OUTPUT)|^(\d|null|stderr)$/.test(name);
    if (!isRunnerFile && hasToken(resolve(content))) storedTokenNeeds(name, resolve(content), ledger);
  }
  for (const invocation of invocations) {
    const own = [...invocation.env].filter(([name]) => state.exported.has(name) || scope.env.has(name));
    const env =
      own.length > 0
        ? new Map([...scope.env, ...own.map(([name, value]) => [name, resolve(value)] as const)])
        : scope.env;
    const directory = posix.join(scope.directory, resolve(invocation.directory));
    // An expression is pasted in before the shell splits words, so it can hold a whole command.
    const [first = '', ...args] = invocation.argv.map(resolve);
    commandNeeds(
      [...first.trim().split(/\s+/), ...args],
      resolve(invocation.stdin),
      { ...scope, env, directory },
      ledger,
    );
  }
}

/** `text` has its expressions filled in with stand-ins. */
export function powerShellNeeds(text: string, scope: Scope, ledger: Ledger): void {
  const flow = new PowerShellScript(text, []).flow;
  if (!flow) return unreadableNeeds('a PowerShell script', text, holdsToken(scope) || hasToken(text), scope, ledger);
  const resolve = textResolver(scope, () => UNKNOWN);
  const variableText = (word: string): string =>
    word.replace(/\$\{?(env:)?(\w+)\}?/gi, (_, isEnv: string | undefined, name: string) =>
      isEnv ? resolve(variableMark(name)) : UNKNOWN,
    );
  // A token that is pasted into the script may be passed on through any variable.
  const pasted = flow.commands.some(([first]) => first && hasToken(first.text));
  const env = pasted ? new Map([...scope.env, ['GITHUB_TOKEN', MAYBE_TOKEN]]) : scope.env;
  for (const tokens of flow.commands) {
    const isCommand =
      /^[a-z.]/i.test(tokens[0]?.text ?? '') &&
      !/^(if|elseif|else|foreach|for|while|do|try|catch|finally|function|switch|param|throw)$/i.test(
        tokens[0]?.text ?? '',
      );
    if (isCommand && tokens[1]?.text !== '=')
      commandNeeds(
        tokens.map((token) => variableText(unquoted(token))),
        '',
        { ...scope, env },
        ledger,
      );
  }
}
