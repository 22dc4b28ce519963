// Reads the index's files without a git process for each, from the work tree, where that is sure to give the same bytes.
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../limits.js';
import { readGit } from './run.js';

const REGULAR_FILE = /^100\d+ ([0-9a-f]+) 0$/;

function blobIdOf(content: Buffer, like: string): string {
  const hash = process.getBuiltinModule('node:crypto').createHash(like.length === 40 ? 'sha1' : 'sha256');
  return hash.update(`blob ${content.length}\0`).update(content).digest('hex');
}

function readRegularFile(file: string): Buffer | undefined {
  try {
    const stats = lstatSync(file);
    return stats.isFile() && stats.size <= LIMITS.fileBytes ? readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}

export class IndexedFiles {
  /** Records of the form `MODE BLOB STAGE<tab>PATH<nul>`, in the order of their paths' bytes. */
  private readonly listing: Buffer;

  constructor(private readonly root: string) {
    this.listing = readGit(['ls-files', '-z', '--stage', '--full-name', '--', ':(top)']);
  }

  /** The part of a path's record before the tab. A search spares taking apart the records of a large repository. */
  private recordOf(path: string): string | undefined {
    const { listing } = this;
    const wanted = Buffer.from(path);
    for (let low = 0, high = listing.length; low < high;) {
      const middle = (low + high) >> 1;
      const start = middle === 0 ? 0 : listing.lastIndexOf(0, middle - 1) + 1;
      const tab = listing.indexOf(9, start);
      const end = listing.indexOf(0, tab);
      const order = wanted.compare(listing, tab + 1, end);
      if (order === 0) return listing.toString('latin1', start, tab);
      if (order < 0) high = start;
      else low = end + 1;
    }
    return undefined;
  }

  /** `ask git` is for a link, and for a file whose copy on disk does not hash to the blob that the index names. */
  read(path: string): Buffer | 'missing' | 'ask git' {
    const record = this.recordOf(path);
    if (record === undefined) return 'missing';
    const blob = REGULAR_FILE.exec(record)?.[1];
    const onDisk = blob && readRegularFile(join(this.root, path));
    if (!blob || !onDisk) return 'ask git';
    if (blobIdOf(onDisk, blob) === blob) return onDisk;
    const withoutReturns = Buffer.from(onDisk.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
    return blobIdOf(withoutReturns, blob) === blob ? withoutReturns : 'ask git';
  }
}
