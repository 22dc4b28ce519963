import { parseArgs } from 'node:util';
import { UserError } from '../errors.js';
import { FORMATS } from '../report/index.js';
import type { Format } from '../report/index.js';
import { likelyMeant, suggestion } from '../settings/names.js';

const FLAGS = {
  all: { type: 'boolean' },
  fix: { type: 'boolean' },
  'unsafe-fixes': { type: 'boolean' },
  diff: { type: 'boolean' },
  patch: { type: 'string' },
  'patch-dir': { type: 'string' },
  format: { type: 'string' },
  quiet: { type: 'boolean', short: 'q' },
  'new-only': { type: 'boolean' },
  since: { type: 'string' },
  strict: { type: 'boolean' },
  pin: { type: 'boolean' },
  config: { type: 'string' },
  'env-scope': { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'V' },
} as const;

type Flags = { [Name in keyof typeof FLAGS]?: (typeof FLAGS)[Name]['type'] extends 'string' ? string : boolean };

export interface Options extends Flags {
  format: Format;
  'env-scope'?: 'step' | 'workflow';
  paths: string[];
}

function checkChoice(flag: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new UserError(`--${flag} must be one of ${choices.join(', ')}.${suggestion(value, choices)}`);
}

export function parseOptions(args: string[]): Options {
  const { values, positionals, tokens } = parseArgs({
    args,
    options: FLAGS,
    allowPositionals: true,
    strict: false,
    tokens: true,
  });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    if (!Object.hasOwn(FLAGS, token.name)) {
      const known = Object.keys(FLAGS).map((name) => `--${name}`);
      const meant = likelyMeant(token.rawName, known);
      throw new UserError(
        `unknown option ${token.rawName}.${meant ? ` Did you mean "${meant}"?` : ''} See wf-hook --help`,
      );
    }
    const takesValue = FLAGS[token.name as keyof typeof FLAGS].type === 'string';
    if (takesValue && (!token.value || (!token.inlineValue && /^-./.test(token.value))))
      throw new UserError(`${token.rawName} needs a value`);
    if (!takesValue && token.value !== undefined) throw new UserError(`${token.rawName} takes no value`);
  }
  const options = { format: 'text', ...values, paths: positionals } as Options;
  checkChoice('format', options.format, Object.keys(FORMATS));
  checkChoice('env-scope', options['env-scope'], ['step', 'workflow']);
  if (options.all && positionals.length > 0) throw new UserError('give either --all or paths, not both');
  if (options.patch === '-') throw new UserError('--patch takes a file. For standard output, use --diff');
  // Taking --patch for a switch would otherwise write the patch over the workflow that follows it.
  if (/\.ya?ml$/i.test(options.patch ?? ''))
    throw new UserError(
      `--patch names the file to write, and would overwrite ${options.patch}. Try --patch fixes.patch`,
    );
  return options;
}
