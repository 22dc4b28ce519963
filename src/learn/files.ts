import { posix } from 'node:path';
import type { Source } from '../workflow/project.js';

/** The files of another repository at one commit. */
export class Files {
  private readonly known: ReadonlySet<string>;

  /** `paths` leaves out links, which `read` follows. */
  constructor(
    readonly paths: readonly string[],
    private readonly source: Source,
  ) {
    this.known = new Set(paths);
  }

  has(path: string): boolean {
    return this.known.has(path) || this.read(path) !== undefined;
  }

  /** Undefined for a file that is missing, too large or not text. */
  read(path: string): string | undefined {
    return this.source.read(path);
  }

  /** The first of these files in `folder` that is there. */
  firstIn(folder: string, ...names: string[]): string | undefined {
    return names.map((name) => posix.join(folder, name)).find((path) => this.has(path));
  }
}
