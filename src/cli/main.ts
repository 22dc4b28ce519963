import { existsSync } from 'node:fs';
import { version } from '../../package.json';
import { messageOf, UserError } from '../errors.js';
import { install, uninstall } from '../install/install.js';
import { rulePage, ruleList } from '../report/rule-pages.js';
import { isRuleName, likelyMeant, RULE_NAMES, suggestion } from '../settings/names.js';
import { checkCommand } from './check-command.js';
import type { Outcome } from './check-command.js';
import { HELP } from './help.js';
import { parseOptions } from './options.js';
import { clearProgress, warn, write } from './output.js';
import { permissionsCommand } from './permissions-command.js';

const COMMANDS = ['install', 'uninstall', 'explain', 'permissions', 'help'];

/** A misspelt or misplaced command would otherwise be reported as a missing file. */
function rejectStrayCommand([word]: readonly string[]): void {
  const meant = word && /^[a-z]+$/.test(word) && !existsSync(word) ? likelyMeant(word, COMMANDS) : undefined;
  if (meant === undefined) return;
  throw new UserError(
    meant === word
      ? `the command comes first: wf-hook ${word} [OPTIONS]`
      : `${word}: no such command, file or folder. Did you mean "${meant}"?`,
  );
}

function explain([name, ...rest]: readonly string[]): string {
  if (name === undefined) return ruleList();
  if (rest.length > 0) throw new UserError('wf-hook explain takes one rule');
  if (!isRuleName(name)) throw new UserError(`unknown rule "${name}".${suggestion(name, RULE_NAMES)}`);
  return rulePage(name);
}

async function run(args: string[], executable: string): Promise<Outcome> {
  const command = COMMANDS.find((name) => name === args[0]);
  const rest = command ? args.slice(1) : args;
  const flags = command?.endsWith('install') ? rest.filter((arg) => arg !== '--shared') : rest;
  const options = parseOptions(flags);
  const print = (text: string): Outcome => {
    write(1, text);
    return { exitCode: 0, worked: false };
  };

  if (options.help || command === 'help') return print(HELP);
  if (options.version) return print(`wf-hook ${version}\n`);
  if (command?.endsWith('install') && options.paths.length > 0)
    throw new UserError(`wf-hook ${command} takes no paths`);
  switch (command) {
    case 'explain':
      return print(explain(options.paths));
    case 'install':
      return print(await install(flags, executable, flags.length < rest.length));
    case 'uninstall':
      return print(await uninstall(flags.length < rest.length));
    case 'permissions':
      return { exitCode: permissionsCommand(options), worked: false };
    default:
      rejectStrayCommand(options.paths);
      return checkCommand(options);
  }
}

/** Runs the command line. `executable` is the file that was started, for the hook to find again. */
export async function main(args: string[], executable: string): Promise<Outcome> {
  try {
    return await run(args, executable);
  } catch (error) {
    clearProgress();
    warn(error instanceof UserError ? error.message : `unexpected failure: ${messageOf(error)}`);
    return { exitCode: 2, worked: false };
  }
}
