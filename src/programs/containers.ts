// The command that `docker run` and `docker exec` start in a container.
import { headOf } from '../value/text.js';
import type { Value } from '../value/value.js';
import { isOption, optionValues, programName, wordMatches } from './arguments.js';

const SWITCH = /^(-[ditPq]+|--(rm|init|privileged|interactive|tty|detach|read-only|quiet|publish-all))$/;
const HAS_ITS_VALUE = /^(--[\w-]+=|-[^-].)/;

export interface ContainerCommand {
  subcommand: string;
  /** The variables that it is already given from the caller's environment. */
  inherited: Value[];
  argv: Value[];
}

export function startsContainer([program = '', subcommand]: readonly Value[]): boolean {
  return /^(docker|podman)$/.test(programName(program) ?? '') && wordMatches(subcommand, /^(run|exec)$/);
}

export function containerCommand(argv: readonly Value[]): ContainerCommand | undefined {
  if (!startsContainer(argv)) return undefined;
  let image = 2;
  while (isOption(argv[image])) {
    image += wordMatches(argv[image], SWITCH) || HAS_ITS_VALUE.test(headOf(argv[image])) ? 1 : 2;
  }
  const options = argv.slice(2, image);
  return {
    subcommand: headOf(argv[1]),
    inherited: optionValues(options, '-e', '--env'),
    argv: [...optionValues(options, '--entrypoint').filter(Boolean), ...argv.slice(image + 1)],
  };
}
