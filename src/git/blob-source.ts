import { posix } from 'node:path';
import { decode } from '../text/decode.js';
import type { Undecodable } from '../text/decode.js';
import { DecodedSource } from '../workflow/decoded-source.js';
import { joinInside } from '../workflow/paths.js';
import type { IndexedFiles } from './indexed-files.js';
import { gitEnvironment, readGit } from './run.js';
import { indexedLinks } from './staged.js';

/** The prefix of names in the index. */
export const INDEX = ':0:';

/** What git says before an object, or before its account of a link that leads nowhere in the commit. */
const HEADER = /^(?:[0-9a-f]+ (\w+)|symlink|dangling|loop|notdir) (\d+)$/;

/** The content of each named object, or undefined where it is not a blob. One git process reads them all. */
function readBlobs(
  names: readonly string[],
  options: readonly string[],
  cwd: string | undefined,
  env = gitEnvironment(),
): (Buffer | undefined)[] {
  if (names.length === 0) return [];
  const output = readGit(['cat-file', '--batch', ...options], {
    input: names.map((name) => `${name}\n`).join(''),
    cwd,
    env,
  });
  let at = 0;
  return names.map(() => {
    const headerEnd = output.indexOf('\n', at);
    const [, type, size] = HEADER.exec(output.toString('latin1', at, headerEnd)) ?? [];
    at = headerEnd + 1 + (size ? Number(size) + 1 : 0);
    return type === 'blob' ? output.subarray(headerEnd + 1, at - 1) : undefined;
  });
}

/** Git reads one name a line, and takes a leading `./` or `../` to start from the current folder. */
function isNameable(path: string): boolean {
  return !/[\n\r\0]|^\.\.?(\/|$)/.test(path);
}

/** Files as the index or a commit holds them. */
export class BlobSource extends DecodedSource {
  private readonly files = new Map<string, string | Undecodable | undefined>();
  /** While `batched` runs: the paths that were asked for and are not loaded yet. */
  private wanted: Set<string> | undefined;
  private workflows: string[] | undefined;
  /** A way to most files that takes no git process for each. */
  quickly: IndexedFiles['read'] | undefined;

  /** `prefix` turns a path into git's name for it: `INDEX`, or `COMMIT:` for a commit. */
  constructor(
    private readonly prefix: string,
    private readonly listWorkflows: () => string[],
    private readonly cwd?: string,
    private readonly env?: NodeJS.ProcessEnv,
  ) {
    super();
  }

  /** Loads files, by blob where that is known. Returns whether any of them exists. */
  load(files: readonly { path: string; blob?: string }[]): boolean {
    const nameable = files.filter(({ path, blob }) => blob ?? isNameable(path));
    const names = nameable.map(({ path, blob }) => blob ?? this.prefix + path);
    const contents = readBlobs(names, this.prefix === INDEX ? [] : ['--follow-symlinks'], this.cwd, this.env);
    for (const { path } of files) this.files.set(path, undefined);
    nameable.forEach(({ path }, at) => this.files.set(path, contents[at] && decode(contents[at])));
    if (this.prefix === INDEX) this.followLinks(nameable.flatMap(({ path, blob }) => (blob ? [] : path)));
    return contents.some(Boolean);
  }

  /** Git follows links within a commit, but in the index it gives the link's target as if that were the content. */
  private followLinks(paths: readonly string[]): void {
    const oneLiners = paths.filter((path) => /^[^\n]+$/.test(this.read(path) ?? ''));
    const links = indexedLinks(oneLiners).map((path) => ({
      path,
      target: joinInside(posix.dirname(path), this.read(path) ?? ''),
    }));
    if (links.length === 0) return;
    // Links that form a ring stay unreadable.
    for (const { path } of links) this.files.set(path, undefined);
    this.load(links.flatMap(({ target }) => (target === undefined || this.files.has(target) ? [] : { path: target })));
    for (const { path, target } of links) if (target !== undefined) this.files.set(path, this.files.get(target));
  }

  content(path: string): string | Undecodable | undefined {
    if (!this.files.has(path) && !this.wanted?.has(path)) {
      const content = this.quickly?.(path) ?? 'ask git';
      if (content !== 'ask git') this.files.set(path, content === 'missing' ? undefined : decode(content));
      else if (this.wanted) this.wanted.add(path);
      else this.load([{ path }]);
    }
    return this.files.get(path);
  }

  workflowPaths(): string[] {
    return (this.workflows ??= this.listWorkflows());
  }

  /**
   * Runs a pure computation with a number of git processes that grows with the depth of its references, not their count.
   * Files that are not loaded read as missing; if any then turns out to exist, the computation runs again.
   */
  batched<T>(compute: () => T): T {
    for (;;) {
      const wanted = (this.wanted = new Set<string>());
      const result = compute();
      this.wanted = undefined;
      if (!this.load([...wanted].map((path) => ({ path })))) return result;
    }
  }
}
