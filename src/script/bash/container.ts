import type { Command } from 'unbash';
import { programName } from '../../programs/arguments.js';
import { programNamed } from '../../programs/catalogue.js';
import { containerCommand } from '../../programs/containers.js';
import { interpreterEvaluations } from '../../programs/interpreters.js';
import { isSameValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Container } from './embedded.js';

/** The container whose own command is a shell that runs `code`, if the command line starts one. */
export function containerRunning(
  code: Value,
  node: Command,
  argv: readonly Value[],
  stdin: Value,
): Container | undefined {
  const command = containerCommand(argv);
  const [shell = '', ...args] = command?.argv ?? [];
  const name = programName(shell) ?? '';
  const { interpreter } = programNamed(name);
  if (!command || !interpreter?.rewritable) return undefined;
  const [evaluation] = interpreterEvaluations(interpreter, name, args, stdin).inline;
  if (!evaluation || !isSameValue(evaluation.code, code)) return undefined;
  const words = [node.name, ...node.args];
  const subcommand = words.find((word, at) => word?.text === command.subcommand && words[at - 1]?.text === argv[0]);
  return subcommand && { optionsAt: subcommand.end, inherits: (variable) => command.inherited.includes(variable) };
}
