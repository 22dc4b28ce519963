// Decides which file the hook belongs in.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { isInside, portable } from '../disk/locate.js';
import type { Repository } from '../git/repository.js';
import { nulSeparated, readGit } from '../git/run.js';
import { printable } from '../report/escape.js';
import { CHAINED_NAME, hasBlock, isFromFramework } from './hook-text.js';

/** Hooks are read and written as Latin-1, which keeps every byte whatever their encoding. */
export const BYTES = 'latin1';

export interface HookPlace {
  file: string;
  shown: string;
  /** Empty if there is no such file. */
  content: string;
  /** Where a hook that was there before is kept. */
  chained: string;
  underHusky: boolean;
  /** Whether other repositories may take their hooks from the same folder. */
  isShared: boolean;
}

const contentOf = (file: string): string => (existsSync(file) ? readFileSync(file, BYTES) : '');

function realFolder(folder: string): string {
  return existsSync(folder) ? realpathSync(folder) : join(realFolder(dirname(folder)), basename(folder));
}

/** Such a folder serves other repositories even if it lies in this one, as in a repository of someone's dotfiles. */
function isSetForAllRepositories(): boolean {
  const query = ['config', '-z', '--show-scope', '--type=path', '--default=', '--get', 'core.hooksPath'];
  const [scope = '', folder = ''] = nulSeparated(readGit(query));
  return ['global', 'system'].includes(scope) && isAbsolute(folder);
}

/** pre-commit and prek overwrite their own script at will, and run the user's from another name. */
function hookFileIn(folder: string): string {
  const [usual, legacy] = [join(folder, 'pre-commit'), join(folder, 'pre-commit.legacy')];
  const hook = contentOf(usual);
  return isFromFramework(hook) && !hasBlock(hook) ? legacy : usual;
}

export async function findHookPlace(repository: Repository): Promise<HookPlace> {
  const { root, commonDirectory, hooks } = await repository.layout();
  // husky regenerates .husky/_, where it points git, and runs the scripts in .husky itself.
  const isHuskyRunner =
    basename(hooks) === '_' && (basename(dirname(hooks)) === '.husky' || existsSync(join(hooks, 'h')));
  const folder = isHuskyRunner ? dirname(hooks) : hooks;
  const isOwn = [root, commonDirectory].some((own) => isInside(realFolder(own), realFolder(folder)));
  const file = hookFileIn(folder);
  return {
    file,
    shown: printable(isInside(root, file) ? portable(relative(root, file)) : file),
    content: contentOf(file),
    chained: join(folder, CHAINED_NAME),
    underHusky: isHuskyRunner || basename(hooks) === '.husky',
    isShared: !isOwn || isSetForAllRepositories(),
  };
}
