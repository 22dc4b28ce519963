import { UserError } from '../errors.js';
import { readGit } from './run.js';

/** `owner/repo` in lower case, if the repository at `cwd` has a remote named origin. */
export function originName(cwd: string): string | undefined {
  try {
    const url = readGit(['config', '--get', 'remote.origin.url'], { cwd }).toString().trim();
    return /([\w.-]+\/[\w.-]+?)(\.git)?\/?$/.exec(url)?.[1]?.toLowerCase();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
