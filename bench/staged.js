// Repositories with workflows staged, and the commands to time in them.
import { copyFileSync } from 'node:fs';
import { CLI, repository } from '../test/support/sandbox.js';

export function staged(texts, repo = repository()) {
  const files = Object.fromEntries(texts.map((text, at) => [`.github/workflows/w${at}.yml`, text]));
  repo.write(files).git('add', '.github');
  copyFileSync(repo.path('.git/index'), repo.path('.git/unfixed'));
  const reset = () => copyFileSync(repo.write(files).path('.git/unfixed'), repo.path('.git/index'));
  const command = (argv, more) => ({ argv, cwd: repo.root, exits: [0, 1], before: reset, ...more });
  return {
    repo,
    command,
    check: command([process.execPath, CLI]),
    fix: command([process.execPath, CLI, '--fix'], { exits: [0] }),
  };
}
