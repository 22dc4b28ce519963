import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { getOrCreate } from '../collections.js';
import { messageOf } from '../errors.js';
import { LIMITS } from '../limits.js';
import { decode, TOO_LARGE } from '../text/decode.js';
import type { Undecodable } from '../text/decode.js';
import { DecodedSource } from '../workflow/decoded-source.js';
import { isWorkflowPath, WORKFLOWS_FOLDER } from '../workflow/paths.js';
import { isInside } from './locate.js';

const unreadable = (problem: string): Undecodable => ({ problem, text: '', offset: 0 });

export function readText(file: string): string | Undecodable {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) return unreadable('it is not a regular file');
    return stats.size > LIMITS.fileBytes ? TOO_LARGE : decode(readFileSync(file));
  } catch (error) {
    return unreadable(`the file cannot be read: ${messageOf(error)}`);
  }
}

/** The files below a folder, each read once. No link leads it outside, except to a file that the user named. */
export class DiskSource extends DecodedSource {
  private readonly files = new Map<string, string | Undecodable>();

  /** `root` is a real path. */
  constructor(
    private readonly root: string,
    private readonly named: ReadonlySet<string>,
  ) {
    super();
  }

  content(path: string): string | Undecodable {
    return getOrCreate(this.files, path, () => {
      const file = join(this.root, path);
      if (this.named.has(path)) return readText(file);
      if (!existsSync(file)) return unreadable('it does not exist');
      const target = realpathSync(file);
      const isOwn = isInside(this.root, target) && !isInside(join(this.root, '.git'), target);
      return isOwn ? readText(file) : unreadable('it leads outside the repository');
    });
  }

  workflowPaths(): string[] {
    try {
      const entries = readdirSync(join(this.root, WORKFLOWS_FOLDER), { withFileTypes: true });
      return entries
        .filter((entry) => entry.isFile())
        .map(({ name }) => `${WORKFLOWS_FOLDER}/${name}`)
        .filter(isWorkflowPath)
        .sort();
    } catch {
      return [];
    }
  }
}
