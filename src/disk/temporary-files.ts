// New content waits beside its file, since a rename is atomic only within one file system.
import { closeSync, fchmodSync, fchownSync, fstatSync, fsyncSync, openSync } from 'node:fs';
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../errors.js';

const TEMPORARY_NAME = /^\.wf-hook-(\d+)-\w+\.tmp$/;

export function temporaryBeside(file: string): string {
  return join(dirname(file), `.wf-hook-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

function isAnotherRun(pid: number): boolean {
  // In a container, a run that was killed often had the very id that this one has.
  if (pid === process.pid) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Deletes what a run that was killed left in a folder. */
export function removeLeftovers(folder: string): void {
  try {
    for (const name of readdirSync(folder)) {
      const pid = TEMPORARY_NAME.exec(name)?.[1];
      if (pid && !isAnotherRun(Number(pid))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // What cannot be deleted is in nobody's way.
  }
}

function tryToSetOwner(descriptor: number, uid: number, gid: number): void {
  try {
    fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away, and some file systems know no owners.
  }
}

/** Writes a new file, with the mode and owner of `model`. */
export function writeLike(model: string, file: string, content: Buffer): void {
  const wanted = statSync(model);
  const descriptor = openSync(file, 'wx', 0o600);
  try {
    writeFileSync(descriptor, content);
    const created = fstatSync(descriptor);
    if (created.gid !== wanted.gid) tryToSetOwner(descriptor, created.uid, wanted.gid);
    if (created.uid !== wanted.uid) tryToSetOwner(descriptor, wanted.uid, wanted.gid);
    if (created.mode !== wanted.mode) fchmodSync(descriptor, wanted.mode);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
