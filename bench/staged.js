// Repositories with workflows staged, and the commands to time in them.
import { copyFileSync } from 'node:fs';
import { CLI, repository } from '../test/support/sandbox.js';
import { PATH } from '../test/support/workflows.js';

/** wf-hook within the heap that it promises to fit, and with far more time than any target allows. */
export function boundedCommand(repo, ...args) {
  const argv = [process.execPath, '--max-old-space-size=256', CLI, ...args];
  return { argv, cwd: repo.root, exits: [0, 1], timeout: 20_000 };
}

/** A repository with the scripts committed and the workflow staged, from what `projectRunning` returns. */
export function stagedProject({ workflow, files }) {
  return repository()
    .commit(files)
    .stage({ [PATH]: workflow });
}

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
