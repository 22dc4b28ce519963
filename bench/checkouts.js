// Scratch copies of git checkouts, so that a fix can be timed without changing the original.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { repository, Sandbox } from '../test/support/sandbox.js';

const WORKFLOWS_AND_ACTIONS = ['.github/workflows/*', '**/action.yml', '**/action.yaml'].map(
  (glob) => `:(glob)${glob}`,
);

const isCheckout = (path) => existsSync(join(path, '.git'));

/** The checkouts directly in a folder, or the folder itself if it is one. */
export function checkoutsIn(folder) {
  if (isCheckout(folder)) return [resolve(folder)];
  return readdirSync(folder)
    .sort()
    .map((name) => resolve(folder, name))
    .filter(isCheckout);
}

/** Passes paths as bytes, since they need not be UTF-8. */
function pipedGit(repo, args, input) {
  const { status, stdout, stderr } = repo.run('git', args, { input, encoding: null });
  assert.equal(status, 0, `git ${args.join(' ')} in ${repo.root}\n${stderr}`);
  return stdout;
}

/**
 * Copies what is in the checkout's index, which a clone would miss, and borrows its objects. Workflows and actions are
 * staged and the rest is committed. `reset` undoes a fix.
 */
export function stagedCopyOf(checkout) {
  const [original, repo] = [new Sandbox(checkout), repository()];
  const objects = resolve(checkout, original.git('rev-parse', '--git-path', 'objects').trim());
  repo.write({ '.git/objects/info/alternates': `${objects}\n` });
  const entries = pipedGit(original, ['ls-files', '-z', '--stage']);
  const stageEverything = () => pipedGit(repo, ['update-index', '-z', '--index-info'], entries);

  stageEverything();
  const stagedPaths = pipedGit(repo, ['ls-files', '-z', '--', ...WORKFLOWS_AND_ACTIONS]);
  pipedGit(repo, ['update-index', '-z', '--force-remove', '--stdin'], stagedPaths);
  repo.git('update-ref', 'HEAD', repo.git('commit-tree', '-m', 'Start', repo.git('write-tree').trim()).trim());
  stageEverything();
  repo.git('checkout-index', '--all', '--force', '--index');
  copyFileSync(repo.path('.git/index'), repo.path('.git/unfixed'));

  const reset = () => {
    copyFileSync(repo.path('.git/unfixed'), repo.path('.git/index'));
    pipedGit(repo, ['checkout-index', '--force', '--index', '-z', '--stdin'], stagedPaths);
  };
  return { repo, reset };
}
