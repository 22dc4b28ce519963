import { getOrCreate } from '../collections.js';
import { originsIn, variableMark } from './marks.js';
import type { Refusal } from './script.js';

const ALLOW_LIST = 'Put the value in NAME, and choose among fixed commands with a test such as case "$NAME" in ...';

/** The ways in which a value is evaluated a second time, so that a variable would hide the hole and not close it. */
export const reevaluated = {
  command: (): Refusal => ({ reason: 'the value decides which program runs', advice: ALLOW_LIST }),
  unknownCommand: (): Refusal => ({
    reason: 'the value goes to a command that only a run can tell, which may evaluate it',
    advice: 'If that command takes it as data, put the value in NAME and pass "$NAME".',
  }),
  shell: (program: string): Refusal => ({
    reason: `the value reaches ${program}, which runs it as shell code`,
    advice: `Put the value in NAME and keep it out of the code, as in bash -c 'echo "$1"' _ "$NAME", or drop ${program}.`,
  }),
  remoteShell: (program: string): Refusal => ({
    reason: `the value reaches ${program}, which hands it to another shell as code`,
    advice: `Put the value in NAME and send it as data, as in printf %s "$NAME" | ssh HOST 'read -r value; echo "$value"'.`,
  }),
  xargs: (): Refusal => ({
    reason: 'the value reaches xargs, which parses it again to build a command',
    advice: 'Put the value in NAME and loop over it: while IFS= read -r item; do COMMAND "$item"; done <<< "$NAME".',
  }),
  program: (program: string, reference: string): Refusal => ({
    reason: `the value is part of the program that ${program} runs`,
    advice: `Put the value in NAME, keep the program free of expansions, and pass it as data: ${reference}.`,
  }),
  arithmetic: (): Refusal => ({
    reason: 'the value is used in arithmetic, where bash runs commands hidden in array subscripts',
    advice: 'Put the value in NAME, and check it before using it: [[ $NAME =~ ^[0-9]+$ ]] || exit 1.',
  }),
  variableName: (): Refusal => ({
    reason: 'the value is used as the name of a variable, or sets one that is run as code',
    advice: 'Put the value in NAME, and assign it only to ordinary variables with fixed names.',
  }),
  writtenScript: (): Refusal => ({
    reason: 'the value is written into a file that is run as code',
    advice: 'Put the value in NAME, and have the written file read NAME from its environment when it runs.',
  }),
  call: (callee: string, example: string): Refusal => ({
    reason: `the value reaches ${callee}, which runs it as code`,
    advice: `Put the value in NAME and pass it as data: ${example}.`,
  }),
};

export const AUTHOR_SYNTAX: Refusal = {
  reason:
    'the value includes quotes, escapes or other syntax that the workflow puts there, which a variable would turn into text',
  advice: 'Put only the untrusted part in NAME, as it is, and move any syntax around it into the script.',
};

export function unsupported(why: string, reference: string): Refusal {
  return { reason: why, advice: `Put the value in NAME, and rewrite this part of the script to use ${reference}.` };
}

export const MAY_BE_CODE = 'the value stood as code and is now read as JSON, so other values will fail';
export const MAY_BE_ARGUMENTS = 'the value is now quoted, so it is one argument even if it holds several or is empty';
export const JSON_LINES_KEPT = 'JSON wrote each line break as \\n, and the variable holds real ones';
export const JSON_QUOTES_KEPT = "the JSON's own double quotes were removed by the shell, and are now kept";

/** Which holes and environment variables a script evaluates again, and how. */
export class Hazards {
  readonly holes = new Map<number, Refusal>();
  readonly variables = new Map<string, Refusal>();

  add(value: string, refusal: Refusal): void {
    for (const origin of originsIn(value, true)) {
      if (origin.kind === 'hole') getOrCreate(this.holes, origin.index, () => refusal);
      if (origin.kind === 'variable') getOrCreate(this.variables, origin.name, () => refusal);
    }
  }
}

const CODE_EXTENSION = /\.(sh|bash|zsh|ps1|psm1|bat|cmd|[cm]?[jt]s|py|rb|pl|php|mk)$/i;
const CODE_NAME = /(^|\/)(\.(bash|zsh|env)rc|\.zshenv|\.\w*_?profile|Makefile|Dockerfile)$/i;
const GIT_HOOK = /(^|\/)((pre|post)-(commit|push|checkout|merge|receive)|commit-msg)$/;

/** Names of files that something will run, even if this script does not. */
export function looksLikeCode(path: string): boolean {
  return path === variableMark('BASH_ENV') || [CODE_EXTENSION, CODE_NAME, GIT_HOOK].some((names) => names.test(path));
}

/** Whether a command line is one plain call of a program that takes the files it is given as data. */
export function onlyReadsFiles(commandLine: string): boolean {
  return /^(gh|git|curl|cat)( [\w ./=@-]*)?$/.test(commandLine);
}

/** Variables whose value some program runs. */
export const CODE_VARIABLES =
  /^(BASH_ENV|PS[0-4]|PROMPT_COMMAND|PATH|LD_PRELOAD|NODE_OPTIONS|PERL5OPT|RUBYOPT|GIT_(SSH_COMMAND|EDITOR|PAGER))$/;
