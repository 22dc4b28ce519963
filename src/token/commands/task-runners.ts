// make, whose targets are followed, and the other task runners, whose tasks are only looked over.
import { posix } from 'node:path';
import { lookUp } from '../../collections.js';
import { BashScript } from '../../script/bash/index.js';
import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import { shouldFollow } from '../called-files.js';
import { holdsToken } from '../ledger.js';
import type { Ledger } from '../ledger.js';
import { Makefile } from '../makefile.js';
import { bashNeeds } from '../shell-needs.js';
import type { Command, CommandRule } from './command.js';

const MAKE_VALUES = takingValues('-C -f -I --directory --file');

const TASK_FILES: Record<string, string[]> = {
  just: ['justfile', 'Justfile', '.justfile'],
  task: ['Taskfile.yml', 'Taskfile.yaml'],
  nox: ['noxfile.py'],
  invoke: ['tasks.py'],
  rake: ['Rakefile'],
};
/** The line that starts a task in one of those files: `name:`, `name argument:`, `def name(` or `task :name`. */
const TASK_HEADING = /^( *)(?:def (\w+)|task :?(\w+)|@?([\w:-]*\w)(?: [^:\n]*)?:(?![=\w]))/;

export function runTask(script: string, name: string, command: Command, ledger: Ledger): void {
  if (!shouldFollow(name, [script], command, ledger)) return;
  bashNeeds(new BashScript(script, []), { ...command, depth: command.depth + 1 }, ledger);
}

export const runMake: CommandRule = (command, ledger) => {
  const { args } = command;
  const directory = posix.join(command.directory, ...optionValues(args, '-C', '--directory'));
  const operands = operandsOf(args, MAKE_VALUES).filter((operand) => !/^\d+$/.test(operand));
  const goals = operands.filter((operand) => !operand.includes('='));
  const overrides = new Map(
    operands.filter((operand) => operand.includes('=')).map((each) => each.split(/=(.*)/s, 2) as [string, string]),
  );
  const name = ['make', ...goals].join(' ');
  if (ledger.applyTaught(name)) return;

  const read = (path: string): string | undefined => ledger.file(directory, path)?.text;
  const named = optionValues(args, '-f', '--file');
  const text = (named.length > 0 ? named : ['GNUmakefile', 'makefile', 'Makefile']).map(read).find(Boolean);
  const makefile = text === undefined ? undefined : new Makefile(text, read, overrides);
  const script = makefile?.scriptFor(goals.length > 0 ? goals : [makefile.defaultGoal ?? '']);
  const inner = { ...command, directory, env: new Map([...command.env, ...overrides]) };
  if (script === undefined || makefile?.incomplete) ledger.opaque(name, holdsToken(inner), { unseen: 'task' });
  if (script !== undefined) runTask(script, name, inner, ledger);
};

/** Each heading's name, with the lines that are indented below it. */
function sectionsOf(text: string): Map<string, string> {
  const sections = new Map<string, string>();
  const open: { name: string; indent: number }[] = [];
  for (const line of text.split('\n').filter((each) => /^\s*[^\s#]/.test(each))) {
    const indent = line.search(/\S/);
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const name = TASK_HEADING.exec(line)?.slice(2).find(Boolean);
    // Deeper headings are keys inside a task, such as `cmds:`.
    if (name && indent <= 2 && name !== 'tasks') open.push({ name, indent });
    for (const each of open) sections.set(each.name, `${sections.get(each.name) ?? ''}${line}\n`);
  }
  return sections;
}

/** The text of the tasks that a command names, and of those that they mention. Empty for other commands. */
export function taskFileText({ program, args, directory }: Command, ledger: Ledger): string {
  const file = lookUp(TASK_FILES, program)
    ?.map((name) => ledger.file(directory, name))
    .find(Boolean);
  const sections = sectionsOf(file?.text ?? '');
  const reached = new Set(args.filter((arg) => sections.has(arg)));
  for (const name of reached) {
    for (const word of sections.get(name)?.match(/\w([\w:-]*\w)?/g) ?? []) if (sections.has(word)) reached.add(word);
  }
  return [...reached].map((name) => sections.get(name)).join('');
}
