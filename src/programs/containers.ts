// The command that `docker run` and `docker exec` start in a container.
import { headOf } from '../value/text.js';
import type { Value } from '../value/value.js';
import { hasWord, isOption, optionValues, programName, wordMatches } from './arguments.js';

const SWITCH = /^(-[ditPq]+|--(rm|init|privileged|interactive|tty|detach|read-only|quiet|publish-all))$/;
const HAS_ITS_VALUE = /^(--[\w-]+=|-[^-].)/;

export interface ContainerCommand {
  subcommand: string;
  /** The variables that it is already given from the caller's environment. */
  inherited: Value[];
  /** Empty where the image decides. */
  argv: Value[];
  hasEntrypoint: boolean;
  readsInput: boolean;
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
  const entrypoint = optionValues(options, '--entrypoint').filter(Boolean);
  return {
    subcommand: headOf(argv[1]),
    inherited: optionValues(options, '-e', '--env'),
    argv: [...entrypoint, ...argv.slice(image + 1)],
    hasEntrypoint: entrypoint.length > 0,
    readsInput: hasWord(options, /^(-[dt]*i[dt]*|--interactive)$/),
  };
}
