// Puts fixed text in the index, without `git add`, so that nothing else is staged with it.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { execa, execaSync } from 'execa';
import { UserError } from '../errors.js';
import { CHECKED_PATHSPECS, gitEnvironment, gitFailure, nulSeparated, readGit } from './run.js';
import type { StagedEntry } from './staged.js';

export interface Replacement extends StagedEntry {
  text: string;
}

interface NewEntry extends StagedEntry {
  newBlob: string;
}

const LOCK_WAIT_MS = 2000;

export class Index {
  readonly root: string;
  private readonly file: string;
  private readonly env: NodeJS.ProcessEnv;

  constructor() {
    // With GIT_DIR set, --absolute-git-dir keeps it right once git is run from the root.
    const lines = readGit(['rev-parse', '--show-toplevel', '--absolute-git-dir', '--git-path', 'index']).toString();
    const [root = '', gitDirectory = '', file = ''] = lines.split('\n');
    this.root = resolve(root);
    this.file = resolve(file);
    this.env = { ...gitEnvironment(), GIT_DIR: gitDirectory, GIT_WORK_TREE: this.root };
  }

  private git(args: string[], file = this.file, input?: string): Buffer {
    return readGit(args, { cwd: this.root, env: { ...this.env, GIT_INDEX_FILE: file }, input });
  }

  /** A blob as git would check it out at `path`, with line endings, encodings and filters applied. */
  checkedOut(path: string, blob: string): Buffer {
    return this.git(['cat-file', '--filters', `--path=${path}`, blob]);
  }

  /** Stores the texts as they are, since they come from blobs that have been through git's filters already. */
  store(replacements: readonly Replacement[]): NewEntry[] {
    const hash = (args: string[], input: string): string[] => {
      const options = { cwd: this.root, env: this.env, extendEnv: false, input, reject: false } as const;
      const { failed, stdout, stderr } = execaSync('git', ['hash-object', '-w', '--no-filters', ...args], options);
      if (failed) throw gitFailure('hash-object', stderr ?? '');
      return stdout.split('\n');
    };
    const hashFiles = (): string[] => {
      const folder = mkdtempSync(join(tmpdir(), 'wf-hook-'));
      try {
        const files = replacements.map((_, at) => join(folder, String(at)));
        files.forEach((file, at) => writeFileSync(file, replacements[at]?.text ?? ''));
        return hash(['--stdin-paths'], `${files.join('\n')}\n`);
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    };
    const blobs = replacements.length === 1 ? hash(['--stdin'], replacements[0]?.text ?? '') : hashFiles();
    return replacements.map((replacement, at) => ({ ...replacement, newBlob: blobs[at] ?? '' }));
  }

  private currentEntries(file: string): Map<string, { tag: string; blob: string }> {
    const records = nulSeparated(this.git(['ls-files', '-z', '--stage', '-v', '--', ...CHECKED_PATHSPECS], file));
    return new Map(
      records.map((record) => {
        const [, tag = '', blob = '', path = ''] = /^(.) \d+ (\w+) \d\t(.*)$/s.exec(record) ?? [];
        return [path, { tag, blob }];
      }),
    );
  }

  /**
   * `git update-index` takes the lock when it starts and then waits for its input, so the entries can be compared under
   * its lock. If wf-hook is killed meanwhile, git sees the input end and releases the lock.
   */
  private async swap(file: string, entries: readonly NewEntry[], mustMatch: boolean): Promise<void> {
    const options = { cwd: this.root, env: { ...this.env, GIT_INDEX_FILE: file }, extendEnv: false, reject: false };
    const update = execa('git', ['update-index', '-z', '--index-info'], {
      ...options,
      detached: process.platform !== 'win32',
    });
    let ended = false;
    void update.then(() => (ended = true));
    for (const deadline = Date.now() + LOCK_WAIT_MS; !ended && !existsSync(`${file}.lock`) && Date.now() < deadline;) {
      await new Promise((done) => setTimeout(done, 1));
    }

    let current: ReturnType<Index['currentEntries']> | undefined;
    let unchanged: NewEntry[] = [];
    try {
      current = this.currentEntries(file);
      const moved = entries.find(
        ({ path, blob, newBlob }) => ![blob, newBlob].includes(current?.get(path)?.blob ?? ''),
      );
      if (moved && mustMatch)
        throw new UserError(
          `${moved.path} was staged again while it was being fixed, so nothing was changed. Run wf-hook again`,
        );
      unchanged = entries.filter(({ path, blob }) => current?.get(path)?.blob === blob);
    } finally {
      update.stdin.end(unchanged.map(({ mode, newBlob, path }) => `${mode} ${newBlob}\t${path}\0`).join(''));
    }
    const { failed, stderr } = await update;
    if (failed) throw gitFailure('update-index', stderr);

    // A new entry starts without the flags that sparse checkouts and --assume-unchanged set.
    for (const [flag, tags] of [
      ['--skip-worktree', /[sS]/],
      ['--assume-unchanged', /[a-z]/],
    ] as const) {
      const flagged = unchanged.filter(({ path }) => tags.test(current.get(path)?.tag ?? ''));
      if (flagged.length > 0)
        this.git(['update-index', flag, '-z', '--stdin'], file, flagged.map(({ path }) => `${path}\0`).join(''));
    }
  }

  /** Replaces all the entries, or none. */
  async replace(entries: readonly NewEntry[]): Promise<void> {
    // `git commit PATH` gives hooks a temporary index, while the one that outlasts the commit waits in index.lock.
    const waiting = basename(this.file).startsWith('next-index-')
      ? [join(dirname(this.file), 'index.lock')].filter(existsSync)
      : [];
    const lock = [this.file, ...waiting].map((file) => `${file}.lock`).find(existsSync);
    if (lock) {
      throw new UserError(
        `the index is locked by ${lock}, so nothing was changed. Wait for the other git command or, if none is running, delete that file`,
      );
    }
    await this.swap(this.file, entries, true);
    for (const file of waiting) await this.swap(file, entries, false);
  }
}
