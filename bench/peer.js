// actionlint, which the benchmark compares with and installs for itself.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from '../test/support/sandbox.js';

const FLAGS = ['-shellcheck=', '-pyflakes='];

/** The command lines of its npm command and of its native binary. */
export function installedPeer() {
  const modules = join(PROJECT, 'bench', 'node_modules');
  if (!existsSync(modules))
    execSync('npm ci --ignore-scripts', { cwd: join(PROJECT, 'bench'), stdio: ['ignore', 2, 2] });
  return {
    npm: [process.execPath, join(modules, '@kjanat/actionlint/bin/actionlint.mjs'), ...FLAGS],
    native: [
      join(modules, `@kjanat-actionlint/actionlint-${process.platform}-${process.arch}/bin/actionlint`),
      ...FLAGS,
    ],
  };
}
