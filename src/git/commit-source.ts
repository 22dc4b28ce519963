// The files of somebody else's commit, where any of them may be huge, binary or a link that leads out of it.
import { LIMITS } from '../limits.js';
import { TOO_LARGE } from '../text/decode.js';
import type { Undecodable } from '../text/decode.js';
import { DecodedSource } from '../workflow/decoded-source.js';
import { isWorkflowPath } from '../workflow/paths.js';
import { BlobSource } from './blob-source.js';
import { nulSeparated, readGit } from './run.js';

const BLOB_RECORD = /^(\d+) blob (\w+) +(\d+)\t(.+)$/s;
/** A few small trees that repeat each other can list billions of files. */
const LISTING_BYTES = 64 * 1024 * 1024;
const LINKS_IN_A_PATH = 40;
const LINK_BYTES = 4096;
/** Git takes a file for binary if it has a NUL this early. */
const BINARY_WITHIN = 8000;
const BINARY: Undecodable = { problem: 'the file is binary', text: '', offset: 0 };

interface Entry {
  blob: string;
  size: number;
  isLink: boolean;
}

export class CommitSource extends DecodedSource {
  private readonly entries = new Map<string, Entry>();
  private readonly blobs: BlobSource;

  /** `env` names the repository. */
  constructor(commit: string, env: NodeJS.ProcessEnv) {
    super();
    const listing = readGit(['ls-tree', '-r', '-z', '--long', '--full-tree', commit], {
      env,
      maxBuffer: LISTING_BYTES,
    });
    for (const record of nulSeparated(listing)) {
      const [, mode, blob, size, path] = BLOB_RECORD.exec(record) ?? [];
      if (blob && path) this.entries.set(path, { blob, size: Number(size), isLink: mode === '120000' });
    }
    // Without a prefix, it reads blobs by their ids.
    this.blobs = new BlobSource('', () => [], undefined, env);
  }

  /** Every regular file. */
  paths(): string[] {
    return [...this.entries].flatMap(([path, { isLink }]) => (isLink ? [] : path));
  }

  workflowPaths(): string[] {
    return this.paths().filter(isWorkflowPath);
  }

  /** Git could follow the links, but would then read what they lead to whatever its size. */
  private fileAt(path: string): Entry | undefined {
    const reached: string[] = [];
    const ahead = path.split('/');
    let links = 0;
    for (let name = ahead.shift(); name !== undefined; name = ahead.shift()) {
      if (name === '' || name === '.') continue;
      if (name === '..') {
        if (reached.pop() === undefined) return undefined;
        continue;
      }
      const entry = this.entries.get([...reached, name].join('/'));
      if (entry?.isLink) {
        const target = entry.size <= LINK_BYTES ? this.blobs.read(entry.blob) : undefined;
        if (!target || target.startsWith('/') || ++links > LINKS_IN_A_PATH) return undefined;
        ahead.unshift(...target.split('/'));
      } else reached.push(name);
    }
    return this.entries.get(reached.join('/'));
  }

  content(path: string): string | Undecodable | undefined {
    const file = path.startsWith('/') ? undefined : this.fileAt(path);
    if (!file) return undefined;
    if (file.size > LIMITS.fileBytes) return TOO_LARGE;
    const content = this.blobs.content(file.blob);
    return typeof content === 'string' && content.slice(0, BINARY_WITHIN).includes('\0') ? BINARY : content;
  }
}
