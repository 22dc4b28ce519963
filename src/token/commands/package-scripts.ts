// The scripts of a package.json.
import { posix } from 'node:path';
import { lookUp } from '../../collections.js';
import { operandsOf, optionValues, takingValues } from '../../programs/arguments.js';
import { hasToken } from '../../value/credentials.js';
import { mapText, outlineOf, split } from '../../value/text.js';
import { concat, isKnown } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Ledger } from '../ledger.js';
import { shellNeeds } from '../program-needs.js';
import { holdsToken } from '../scope.js';
import { named } from '../subject.js';
import type { Command, CommandRule } from './command.js';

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
  const folders = optionValues(command.args, '--prefix', '-C', '--dir', '--cwd').map(outlineOf);
  return { ...command, directory: posix.join(command.directory, ...folders) };
}

function scriptsIn(manifest: string): Scripts | undefined {
  try {
    return { ...(JSON.parse(manifest.trim()) as { scripts?: object }).scripts };
  } catch {
    return undefined;
  }
}

function scriptsFor({ directory }: Command, ledger: Ledger): Scripts | undefined {
  // Package managers look in the folders above as well.
  const manifestIn = (up: string): string | undefined => ledger.file(directory, up, 'package.json')?.text;
  const manifest = manifestIn('.') ?? manifestIn('..') ?? manifestIn('../..');
  return manifest === undefined ? undefined : ledger.project.runMemo(scriptsIn, manifest, () => scriptsIn(manifest));
}

/** The folder of the one workspace that a command picks, if it lies where workspaces usually do. */
function workspaceFolder({ args, directory }: Command, ledger: Ledger): string | undefined {
  const picked = args[0] === 'workspace' ? args.slice(1, 2) : optionValues(args, '-w', '--workspace', '-F', '--filter');
  const [name] = picked;
  if (name === undefined || !isKnown(name) || picked.length > 1) return undefined;
  const short = posix.basename(name);
  return [name, short, `packages/${short}`, `apps/${short}`]
    .map((folder) => posix.join(directory, folder))
    .find((folder) => ledger.file(folder, 'package.json'));
}

function runIfDefined(scripts: Scripts, name: string, args: readonly Value[], command: Command, ledger: Ledger): void {
  const text = lookUp(scripts, name);
  const quoted = args.map((arg) =>
    concat(
      " '",
      mapText(arg, (known) => known.replaceAll("'", '')),
      "'",
    ),
  );
  if (typeof text === 'string') shellNeeds(concat(text, ...quoted), named(name), command, ledger);
}

export const runLifecycleScripts: CommandRule = (given, ledger) => {
  const names = lookUp(LIFECYCLES, outlineOf(operandsOf(given.args, VALUES)[0]));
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
  const explicit = subcommand === 'run' || subcommand === 'run-script';
  const written = explicit ? operand : subcommand;
  const name = written === 't' ? 'test' : outlineOf(written);
  const passed = args.slice(args.indexOf(written) + 1).filter((arg) => arg !== '--');
  const ownArgs = args.includes('--') ? given.args.slice(0, given.args.indexOf('--')) : given.args;
  const inOtherPackages = !workspace && ownArgs.some((arg) => WORKSPACE_WORD.test(outlineOf(arg)));
  const scripts = inOtherPackages ? undefined : scriptsFor(command, ledger);
  const label = named(
    concat(program, explicit || program === 'npm' ? ' run ' : ' ', isKnown(written) ? name : written),
  );
  if (ledger.applyTaught(label)) return;

  if (scripts && typeof lookUp(scripts, name) === 'string') {
    for (const each of [`pre${name}`, name, `post${name}`]) {
      runIfDefined(scripts, each, each === name ? passed : [], command, ledger);
    }
  } else if (scripts && args.includes('--if-present')) return;
  else if (program !== 'npm' && !inOtherPackages && name && !SCRIPT_NAME.test(name) && (scripts || !explicit)) {
    // Other package managers run an installed program where there is no script of that name.
    ledger.followCommand([written, ...passed], command.stdin, command);
  } else ledger.opaque(label, holdsToken(command) || args.some(hasToken), { unseen: 'task' });
};

/** npm-run-all, which takes the names of scripts, or patterns such as `build:*`. */
export const runSeveralScripts: CommandRule = (command, ledger) => {
  const defined = Object.keys(scriptsFor(command, ledger) ?? {});
  for (const operand of operandsOf(command.args)) {
    const [pattern = '', ...args] = split(operand, ' ');
    const [prefix = '', ...afterStars] = outlineOf(pattern).split('*');
    const matches = (name: string): boolean => name.startsWith(prefix) && name.endsWith(afterStars.at(-1) ?? '');
    for (const name of afterStars.length > 0 ? defined.filter(matches) : [pattern]) {
      runPackageScript({ ...command, program: 'npm', args: ['run', name, ...args] }, ledger);
    }
  }
};
