// npm scripts and make targets.
import { posix } from 'node:path';
import { lookUp } from '../../collections.js';
import { BashScript } from '../../script/bash/index.js';
import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import { joinInside } from '../../workflow/paths.js';
import { holdsToken } from '../ledger.js';
import type { Ledger } from '../ledger.js';
import { Makefile } from '../makefile.js';
import { bashNeeds, commandNeeds, shouldFollow } from '../shell-needs.js';
import { hasToken } from '../text.js';
import type { Command, CommandRule } from './command.js';

const PACKAGE_VALUES = takingValues('--prefix -C --dir --cwd -w --workspace -F --filter');
const MAKE_VALUES = takingValues('-C -f -I --directory --file');

function read(ledger: Ledger, ...parts: string[]): string | undefined {
  const path = joinInside(...parts);
  return path === undefined ? undefined : ledger.project.source.read(path);
}

function scriptsIn(manifest: string | undefined): Record<string, unknown> | undefined {
  try {
    return manifest === undefined ? undefined : { ...(JSON.parse(manifest.trim()) as { scripts?: object }).scripts };
  } catch {
    return undefined;
  }
}

function runScript(text: string, name: string, command: Command, ledger: Ledger): void {
  if (shouldFollow(name, [text], command, ledger))
    bashNeeds(new BashScript(text, []), { ...command, depth: command.depth + 1 }, ledger);
}

export const runPackageScript: CommandRule = (command, ledger) => {
  const { program, args } = command;
  const [subcommand = '', ...rest] = operandsOf(args, PACKAGE_VALUES);
  const explicit = /^(run|run-script)$/.test(subcommand);
  const name = explicit ? (rest[0] ?? '') : subcommand === 't' ? 'test' : subcommand;
  const passed = args.slice(args.indexOf(name) + 1).filter((arg) => arg !== '--');
  const directory = posix.join(command.directory, ...optionValues(args, '--prefix', '-C', '--dir', '--cwd'));
  const inWorkspaces = args.some((arg) => /^(-w|-r|-F|--workspaces?|--filter|--recursive|workspaces?)\b/.test(arg));
  const scripts = inWorkspaces ? undefined : scriptsIn(read(ledger, directory, 'package.json'));

  if (scripts && typeof lookUp(scripts, name) === 'string') {
    const quoted = passed.map((arg) => ` '${arg.replaceAll("'", '')}'`).join('');
    for (const each of [`pre${name}`, name, `post${name}`]) {
      const text = lookUp(scripts, each);
      if (typeof text === 'string')
        runScript(each === name ? text + quoted : text, each, { ...command, directory }, ledger);
    }
  } else if (
    program !== 'npm' &&
    !explicit &&
    name !== subcommand.replace(/^(test|build|lint|release|deploy|workspaces?)$|.*:.*/, '')
  ) {
    ledger.opaque(`${program} ${name}`, holdsToken(command) || args.some(hasToken), { unseen: true });
  } else if (program !== 'npm' && (scripts || !explicit) && name) {
    // Other package managers run an installed program where there is no script of that name.
    commandNeeds([name, ...passed], command.stdin, command, ledger);
  } else ledger.opaque(`${program} run ${name}`, holdsToken(command) || args.some(hasToken), { unseen: true });
};

export const runMake: CommandRule = (command, ledger) => {
  const { args } = command;
  const directory = posix.join(command.directory, ...optionValues(args, '-C', '--directory'));
  const operands = operandsOf(args, MAKE_VALUES).filter((operand) => !/^\d+$/.test(operand));
  const settings = operands.filter((operand) => operand.includes('='));
  const names = [...optionValues(args, '-f', '--file'), 'Makefile', 'makefile', 'GNUmakefile'];
  const text = read(ledger, directory, names.find((name) => read(ledger, directory, name) !== undefined) ?? 'Makefile');
  const makefile = text === undefined ? undefined : new Makefile(text, (path) => read(ledger, directory, path));
  const goals = operands.filter((operand) => !operand.includes('='));
  const script = makefile?.scriptFor(goals.length > 0 ? goals : [makefile.defaultGoal ?? '']);

  const env = new Map([...command.env, ...settings.map((setting) => setting.split(/=(.*)/s, 2) as [string, string])]);
  const name = ['make', ...goals].join(' ');
  if (script === undefined || makefile?.incomplete)
    ledger.opaque(name, holdsToken({ ...command, env }), { unseen: true });
  if (script !== undefined) runScript(script, name, { ...command, directory, env }, ledger);
};
