// The commands, by name. A new one needs an entry here and a line in help.ts.
import { UserError } from '../errors.js';
import { install, uninstall } from '../install/install.js';
import { ruleList, rulePage } from '../report/rule-pages.js';
import { isRuleName, RULE_NAMES, suggestion } from '../settings/names.js';
import type { Command, Outcome } from './command.js';
import { HELP } from './help.js';
import { learnCommand } from './learn-command.js';
import { CHECK_OPTIONS } from './options.js';
import type { Options } from './options.js';
import { write } from './output.js';
import { permissionsCommand } from './permissions-command.js';

export function print(text: string): Outcome {
  write(1, text);
  return { exitCode: 0, worked: false };
}

function rejectPaths(command: string, { paths }: Options): void {
  if (paths.length > 0) throw new UserError(`wf-hook ${command} takes no paths`);
}

function explain([name, ...rest]: readonly string[]): string {
  if (name === undefined) return ruleList();
  if (rest.length > 0) throw new UserError('wf-hook explain takes one rule');
  if (!isRuleName(name)) throw new UserError(`unknown rule "${name}".${suggestion(name, RULE_NAMES)}`);
  return rulePage(name);
}

export const COMMANDS: Readonly<Record<string, Command>> = {
  install: {
    options: [...CHECK_OPTIONS, 'shared'],
    async run(options, { args, executable }) {
      rejectPaths('install', options);
      const hookArgs = args.filter((arg) => arg !== '--shared');
      return print(await install(hookArgs, executable, options.shared === true));
    },
  },
  uninstall: {
    options: ['shared', 'help', 'version'],
    async run(options) {
      rejectPaths('uninstall', options);
      return print(await uninstall(options.shared === true));
    },
  },
  explain: {
    options: ['help', 'version'],
    run: ({ paths }) => print(explain(paths)),
  },
  permissions: {
    options: ['all', 'config', 'format', 'help', 'version'],
    run: (options) => ({ exitCode: permissionsCommand(options), worked: false }),
  },
  learn: {
    options: ['all', 'config', 'help', 'version'],
    run: async (options) => ({ exitCode: await learnCommand(options), worked: false }),
  },
  help: {
    options: ['help'],
    run: () => print(HELP),
  },
};
