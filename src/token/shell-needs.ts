// Finds the commands of a shell script in its syntax tree, with the values and the environment that each is given.
import { posix } from 'node:path';
import type { BashScript } from '../script/bash/index.js';
import { literalText, replaceMarks, variableMark } from '../script/marks.js';
import { unquoted } from '../script/powershell/flow.js';
import { PowerShellScript } from '../script/powershell/index.js';
import type { Origin } from '../script/script.js';
import { isPlainProgram } from './commands/inert.js';
import { commandNeeds } from './command-needs.js';
import { GITHUB_REGISTRY } from './commands/http.js';
import { holdsToken } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { guessFromName, uses } from './need.js';
import { githubText, hasToken, MAYBE_TOKEN, UNKNOWN } from './text.js';
import { unreadableNeeds } from './unreadable.js';

const POWERSHELL_KEYWORD = /^(if|elseif|else|foreach|for|while|do|try|catch|finally|function|switch|param|throw|in)$/i;
/** The place of a credential in a header or URL, filled by a value that only a run can tell. */
const COMPUTED_CREDENTIAL = /(authorization: *\w+ +|:(?=\u2463+@))\u2463+/gi;

function variableText(name: string, scope: Scope): string | undefined {
  if (name.startsWith('ACTIONS_ID_TOKEN')) return name;
  const given = scope.env.get(name);
  if (given !== undefined) return given;
  if (name.endsWith('TOKEN')) return '';
  return name.startsWith('GITHUB_') ? githubText(name.slice('GITHUB_'.length).toLowerCase()) : undefined;
}

/** Turns a traced value into text with stand-ins. */
export function textResolver(scope: Scope, holeText: (index: number) => string): (value: string) => string {
  const originText = (origin: Origin): string | undefined => {
    if (origin.kind === 'hole') return holeText(origin.index);
    if (origin.kind === 'event') return githubText(['event', ...origin.path].join('.'));
    return origin.kind === 'variable' ? variableText(origin.name, scope) : undefined;
  };
  return (value) => (value.includes('\uE000') ? literalText(replaceMarks(value, originText), UNKNOWN) : value);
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
  if (!complete) {
    const handed = holdsToken(scope) || invocations.some(({ argv }) => hasToken(resolve(argv.join(''))));
    ledger.opaque('a script that does not parse', handed);
  }
  for (const [name, content] of state.files) {
    const isRunnerFile = /GITHUB_(ENV|OUTPUT)|^(\d|null|stderr)$/.test(name);
    if (isRunnerFile || !hasToken(resolve(content))) continue;
    const isForLogin = invocations.some(({ argv, stdin }) => argv.includes('login') && stdin.includes(content));
    if (!isForLogin) storedTokenNeeds(name, resolve(content), ledger);
  }

  // The output of `gh auth token` or base64 is not traced, so from then on any computed credential may be the token.
  let tokenIsDisguised = false;
  for (const invocation of invocations) {
    const [program = ''] = invocation.argv;
    if (isPlainProgram(program) && program !== 'base64') continue;
    const own = [...invocation.env]
      .filter(([name]) => state.exported.has(name) || scope.env.has(name))
      .map(([name, value]) => [name, resolve(value)] as const);
    const env = own.length > 0 ? new Map([...scope.env, ...own]) : scope.env;
    const inner = { ...scope, env, directory: posix.join(scope.directory, resolve(invocation.directory)) };
    const stdin = resolve(invocation.stdin);
    const words = invocation.argv.map(resolve);
    const [first = '', ...args] = tokenIsDisguised
      ? words.map((word) => word.replace(COMPUTED_CREDENTIAL, `$1${MAYBE_TOKEN}`))
      : words;
    if (first === 'base64') tokenIsDisguised ||= hasToken(stdin);
    if (first === 'gh' && args[1] === 'token') tokenIsDisguised ||= holdsToken(inner) || hasToken(ledger.logins.gh);

    // A shell script that this one has written is traced along with it.
    const { file } = invocation.evaluations;
    if (file?.language === 'bash' && state.read(file.path) && !state.read(file.path).startsWith('\uE000')) continue;
    // An expression is pasted in before the shell splits words, so it can hold a whole command.
    commandNeeds([...first.trim().split(/\s+/), ...args], stdin, inner, ledger);
  }
}

/** `text` has its expressions filled in with stand-ins. */
export function powerShellNeeds(text: string, scope: Scope, ledger: Ledger): void {
  const flow = new PowerShellScript(text, []).flow;
  if (!flow) return unreadableNeeds('a PowerShell script', text, holdsToken(scope) || hasToken(text), scope, ledger);
  const resolve = textResolver(scope, () => UNKNOWN);
  const expand = (word: string): string =>
    word.replace(
      /\$(?:\{(env:)?(\w+)\}|(env:)?(\w+))/gi,
      (_, ...[braced, inner, bare, name]: (string | undefined)[]) =>
        (braced ?? bare) ? resolve(variableMark(inner ?? name ?? '')) : UNKNOWN,
    );
  // A token that is assigned to a variable may be passed on through any other.
  const assignsToken = flow.commands.some(([first]) => first && hasToken(expand(first.text)));
  const env = assignsToken ? new Map([...scope.env, ['GITHUB_TOKEN', MAYBE_TOKEN]]) : scope.env;
  for (const tokens of flow.commands) {
    const [name = '', next] = tokens.map((token) => token.text);
    if (!/^[a-z.]/i.test(name) || POWERSHELL_KEYWORD.test(name) || next === '=') continue;
    const argv = tokens.map((token) => expand(unquoted(token)));
    commandNeeds(argv, '', { ...scope, env }, ledger);
  }
}
