// Replaces files so that each is, at every moment, wholly old or wholly new.
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
} from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, messageOf, UserError } from '../errors.js';

export interface FileUpdate {
  file: string;
  /** What the file held when the new content was worked out. */
  expected: Buffer;
  content: Buffer;
}

const TEMPORARY_NAME = /^\.wf-hook-(\d+)-\d+\.tmp$/;

/** Whether the file, or a folder between it and the real path `root`, is a symbolic link. */
export function isBehindLink(root: string, path: string): boolean {
  return realpathSync(join(root, path)) !== join(root, path);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Deletes what a run that was killed left in a folder. */
export function removeLeftovers(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = TEMPORARY_NAME.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
  }
}

function writeBeside({ file, content }: FileUpdate, temporary: string): void {
  const { mode, uid, gid } = statSync(file);
  const descriptor = openSync(temporary, 'wx', 0o600);
  try {
    writeFileSync(descriptor, content);
    if (process.getuid?.() === 0) fchownSync(descriptor, uid, gid);
    fchmodSync(descriptor, mode);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Writes all the new content first, so that a full disk changes nothing; then calls `beforeSwap`, which may throw; then
 * swaps the files in. Returns those that someone edited in the meantime, which are left as they are.
 */
export async function replaceFiles(
  updates: readonly FileUpdate[],
  beforeSwap?: () => Promise<void>,
): Promise<string[]> {
  const temporaries = updates.map(({ file }, at) => join(dirname(file), `.wf-hook-${process.pid}-${at}.tmp`));
  const attempt = <T>(file: string, action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw new UserError(`cannot write ${file}, so it is unchanged: ${messageOf(error)}`);
    }
  };
  try {
    for (const folder of new Set(temporaries.map((path) => dirname(path))))
      attempt(folder, () => removeLeftovers(folder));
    updates.forEach((update, at) => attempt(update.file, () => writeBeside(update, temporaries[at] as string)));
    await beforeSwap?.();
    return updates.flatMap(({ file, expected, content }, at) =>
      attempt(file, () => {
        const current = readFileSync(file);
        if (current.equals(expected)) renameSync(temporaries[at] as string, file);
        return current.equals(expected) || current.equals(content) ? [] : [file];
      }),
    );
  } finally {
    for (const temporary of temporaries) rmSync(temporary, { force: true });
  }
}
