// The scripts of a package.json.
import { posix } from 'node:path';
import { lookUp } from '../../collections.js';
import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import { commandNeeds } from '../command-needs.js';
import { holdsToken } from '../ledger.js';
import type { Ledger } from '../ledger.js';
import { hasToken } from '../text.js';
import type { Command, CommandRule } from './command.js';
import { runTask } from './task-runners.js';

type Scripts = Record<string, unknown>;

const VALUES = takingValues('--prefix -C --dir --cwd -w --workspace -F --filter');
const WORKSPACE_WORD = /^(-w|-r|-F|--workspaces?|--filter|--recursive|workspaces?)\b/;
/** Names that are surely a script's, and not an installed program's. */
const SCRIPT_NAME = /^(test|build|lint|release|deploy|workspaces?)$|:/;

/** The scripts that a package manager's own commands run. */
const LIFECYCLES: Record<string, string[]> = {
  version: ['preversion', 'version', 'postversion'],
  publish: ['prepublishOnly', 'publish', 'postpublish'],
};

function inPackageFolder(command: Command): Command {
  const folders = optionValues(command.args, '--prefix', '-C', '--dir', '--cwd');
  return { ...command, directory: posix.join(command.directory, ...folders) };
}

function scriptsFor({ directory }: Command, ledger: Ledger): Scripts | undefined {
  // Package managers look in the folders above as well.
  const manifest = ['.', '..', '../..'].map((up) => ledger.file(directory, up, 'package.json')).find(Boolean);
  try {
    return manifest && { ...(JSON.parse(manifest.text.trim()) as { scripts?: object }).scripts };
  } catch {
    return undefined;
  }
}

/** The folder of the one workspace that a command picks, if it lies where workspaces usually do. */
function workspaceFolder({ args, directory }: Command, ledger: Ledger): string | undefined {
  const picked = args[0] === 'workspace' ? args.slice(1, 2) : optionValues(args, '-w', '--workspace', '-F', '--filter');
  const [name] = picked;
  if (name === undefined || picked.length > 1) return undefined;
  const short = posix.basename(name);
  return [name, short, `packages/${short}`, `apps/${short}`]
    .map((folder) => posix.join(directory, folder))
    .find((folder) => ledger.file(folder, 'package.json'));
}

function runIfDefined(scripts: Scripts, name: string, args: readonly string[], command: Command, ledger: Ledger): void {
  const text = lookUp(scripts, name);
  const quoted = args.map((arg) => ` '${arg.replaceAll("'", '')}'`).join('');
  if (typeof text === 'string') runTask(text + quoted, name, command, ledger);
}

export const runLifecycleScripts: CommandRule = (given, ledger) => {
  const names = lookUp(LIFECYCLES, operandsOf(given.args, VALUES)[0] ?? '');
  if (!names || given.args.includes('--ignore-scripts')) return;
  const command = inPackageFolder(given);
  const scripts = scriptsFor(command, ledger) ?? {};
  for (const name of names) runIfDefined(scripts, name, [], command, ledger);
};

export const runPackageScript: CommandRule = (given, ledger) => {
  const workspace = workspaceFolder(given, ledger);
  const command = workspace ? { ...given, directory: workspace } : inPackageFolder(given);
  const { program } = command;
  const args = given.args[0] === 'workspace' ? given.args.slice(2) : given.args;
  const [subcommand = '', operand = ''] = operandsOf(args, VALUES);
  const explicit = /^(run|run-script)$/.test(subcommand);
  const written = explicit ? operand : subcommand;
  const name = written === 't' ? 'test' : written;
  const passed = args.slice(args.indexOf(written) + 1).filter((arg) => arg !== '--');
  const ownArgs = args.includes('--') ? given.args.slice(0, given.args.indexOf('--')) : given.args;
  const inOtherPackages = !workspace && ownArgs.some((arg) => WORKSPACE_WORD.test(arg));
  const scripts = inOtherPackages ? undefined : scriptsFor(command, ledger);
  const label = `${program} ${explicit || program === 'npm' ? 'run ' : ''}${name}`;
  if (ledger.applyTaught(label)) return;

  if (scripts && typeof lookUp(scripts, name) === 'string') {
    for (const each of [`pre${name}`, name, `post${name}`]) {
      runIfDefined(scripts, each, each === name ? passed : [], command, ledger);
    }
  } else if (scripts && args.includes('--if-present')) return;
  else if (program !== 'npm' && !inOtherPackages && name && !SCRIPT_NAME.test(name) && (scripts || !explicit)) {
    // Other package managers run an installed program where there is no script of that name.
    commandNeeds([name, ...passed], command.stdin, command, ledger);
  } else ledger.opaque(label, holdsToken(command) || args.some(hasToken), { unseen: 'task' });
};

/** npm-run-all, which takes the names of scripts, or patterns such as `build:*`. */
export const runSeveralScripts: CommandRule = (command, ledger) => {
  const defined = Object.keys(scriptsFor(command, ledger) ?? {});
  for (const operand of operandsOf(command.args)) {
    const [pattern = '', ...args] = operand.split(' ');
    const [prefix = '', ...afterStars] = pattern.split('*');
    const matches = (name: string): boolean => name.startsWith(prefix) && name.endsWith(afterStars.at(-1) ?? '');
    for (const name of afterStars.length > 0 ? defined.filter(matches) : [pattern]) {
      runPackageScript({ ...command, program: 'npm', args: ['run', name, ...args] }, ledger);
    }
  }
};
