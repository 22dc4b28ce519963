export interface Refusal {
  /** Why there is no fix, as a clause: "the value reaches eval, which runs it as code". */
  reason: string;
  /** The rewrite by hand, as a sentence with an example. `NAME` stands for the variable. */
  advice: string;
}

const ALLOW_LIST = 'Put the value in NAME, and choose among fixed commands with a test such as case "$NAME" in ...';

const CHECK_WORD =
  "Put the value in NAME, and check it before using it: `case \"$NAME\" in '' | *[!A-Za-z0-9._+-]*) exit 1 ;; esac`.";

/** The ways in which a value is evaluated a second time, so that a variable would hide the hole and not close it. */
export const reevaluated = {
  command: (): Refusal => ({ reason: 'the value decides which program runs', advice: ALLOW_LIST }),
  unknownCommand: (): Refusal => ({
    reason: 'the value goes to a command that only a run can tell, which may evaluate it',
    advice: 'If that command takes it as data, put the value in NAME and pass "$NAME".',
  }),
  manyCalls: (): Refusal => ({
    reason: 'the value passes through more calls of shell functions than wf-hook follows one by one',
    advice: 'If those functions take it as data, put the value in NAME and pass "$NAME".',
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
  perlFileName: (): Refusal => ({
    reason: 'the value names a file for perl -n or -p, which runs a name that ends in |',
    advice: 'Put the value in NAME, and let the shell open the file: `perl -ne print < "$NAME"`.',
  }),
  editedFile: (): Refusal => ({
    reason: 'the value is written into a file that may be run as code',
    advice: CHECK_WORD,
  }),
  call: (callee: string, example: string): Refusal => ({
    reason: `the value reaches ${callee}, which runs it as code`,
    advice: `Put the value in NAME and pass it as data: ${example}.`,
  }),
};
