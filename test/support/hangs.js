import { runInNewContext } from 'node:vm';

const HANG_MS = 30_000;

/** Throws if the work takes so long that it has probably hung. No timer could, since the work never yields. */
export const unlessHung = (work) => runInNewContext('work()', { work }, { timeout: HANG_MS });
