import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { nearestHolding } from '../disk/locate.js';
import { gitEnvironment, readGit } from './run.js';

export interface WorkTree {
  /** A real path. */
  root: string;
  indexFile: string;
  /** How to run git on this work tree, wherever wf-hook was started. */
  options: { cwd: string; env: NodeJS.ProcessEnv };
}

function locate(env: NodeJS.ProcessEnv): { root: string; gitDirectory: string; indexFile: string } {
  const output = readGit(['rev-parse', '--show-toplevel', '--absolute-git-dir', '--git-path', 'index'], { env });
  const [root = '', gitDirectory = '', indexFile = ''] = output.toString().split('\n');
  return { root: realpathSync(root), gitDirectory, indexFile: resolve(indexFile) };
}

export function findWorkTree(): WorkTree {
  const env = gitEnvironment();
  let found = locate(env);
  // In a linked worktree, hooks get GIT_DIR alone, with which git takes any folder that the hook enters for the root.
  if (env.GIT_DIR && !env.GIT_WORK_TREE && (nearestHolding(found.root, '.git') ?? found.root) !== found.root) {
    const discovered = locate({ ...env, GIT_DIR: undefined });
    if (discovered.gitDirectory === found.gitDirectory) found = discovered;
  }
  const { root, gitDirectory, indexFile } = found;
  return {
    root,
    indexFile,
    options: { cwd: root, env: { ...env, GIT_DIR: gitDirectory, GIT_WORK_TREE: root, GIT_INDEX_FILE: indexFile } },
  };
}
