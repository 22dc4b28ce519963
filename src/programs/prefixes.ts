// Commands that start with a variable which holds a wrapper or nothing, as in `$SUDO apt-get` or `${CONDA_RUN} pip`.
import { soleVariable } from '../value/flow.js';
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';
import { programNamed } from './catalogue.js';

export function isLauncherVariable(name: string): boolean {
  return (
    /(^|_)(PREFIX|RUN|RUNNER|WRAPPER|SUDO)$/.test(name) &&
    !/SSH|REMOTE|DOCKER|CONTAINER|SHELL|EVAL|VM|ADB|WSL/.test(name)
  );
}

/** The command behind such a variable, if that is a program of the catalogue. */
export function behindPrefix([first, ...rest]: readonly Value[]): Value[] | undefined {
  const [program = ''] = rest;
  const isProgram = isKnown(program) && Object.keys(programNamed(program)).length > 0;
  return isProgram && isLauncherVariable(soleVariable(first) ?? '') ? rest : undefined;
}
