import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The bytes of all files below a folder that another process may be writing to. */
export function folderSize(folder: string): number {
  let bytes = 0;
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    try {
      const stats = lstatSync(path);
      bytes += stats.isDirectory() ? folderSize(path) : stats.size;
    } catch {
      // It was renamed or deleted just now.
    }
  }
  return bytes;
}
