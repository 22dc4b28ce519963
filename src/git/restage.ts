// Points index entries at new blobs, without `git add`, so that nothing else is staged with them.
import { existsSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import { UserError } from '../errors.js';
import { CHECKED_PATHSPECS, gitFailure, nulSeparated, readGit } from './run.js';
import type { StagedEntry } from './staged.js';
import type { WorkTree } from './work-tree.js';

export interface Replacement extends StagedEntry {
  newBlob: string;
}

/** Editors run git in the background, and hold the lock for a moment each time. */
const LOCK_WAIT_MS = 1000;
const LOCK_POLL_MS = 10;
const LOCK_ATTEMPTS = 5;

/** A new entry starts without the flags that the old one had. `tag` is how `git ls-files -v` shows each. */
const FLAGS = [
  { option: '--skip-worktree', tag: /[sS]/ },
  { option: '--assume-unchanged', tag: /[a-z]/ },
];

class IndexFile {
  private readonly options: WorkTree['options'];

  constructor(
    { options }: WorkTree,
    private readonly file: string,
  ) {
    this.options = { ...options, env: { ...options.env, GIT_INDEX_FILE: file } };
  }

  async untilUnlocked(): Promise<void> {
    const lock = `${this.file}.lock`;
    for (let waited = 0; existsSync(lock); waited += LOCK_POLL_MS) {
      if (waited >= LOCK_WAIT_MS) {
        throw new UserError(
          `the index is locked by ${lock}, so nothing was changed. Wait for the other git command or, if none is running, delete that file`,
        );
      }
      await new Promise((done) => setTimeout(done, LOCK_POLL_MS));
    }
  }

  private entries(): Map<string, { tag: string; blob: string }> {
    const records = nulSeparated(
      readGit(['ls-files', '-z', '--stage', '-v', '--', ...CHECKED_PATHSPECS], this.options),
    );
    return new Map(
      records.map((record) => {
        const [, tag = '', blob = '', path = ''] = /^(.) \d+ (\w+) \d\t(.*)$/s.exec(record) ?? [];
        return [path, { tag, blob }];
      }),
    );
  }

  /**
   * `git update-index` takes the lock when it starts and then waits for its input, so `choose` runs under that lock. If
   * wf-hook is killed meanwhile, git sees the input end and releases it. Returns git's complaint if it failed.
   */
  private async update(sample: Replacement, choose: () => Replacement[]): Promise<string | undefined> {
    const record = ({ mode, newBlob, path }: Replacement): string => `${mode} ${newBlob}\t${path}\0`;
    const git = execa('git', ['update-index', '-z', '--index-info'], {
      ...this.options,
      extendEnv: false,
      reject: false,
      detached: process.platform !== 'win32',
    });
    // Git answers a path that no index may hold with a remark, which shows that it has got as far as its input.
    const remark = 'Ignoring path .git';
    const started = new Promise<void>((done) => {
      setTimeout(done, LOCK_WAIT_MS).unref();
      git.stderr.on('data', (chunk: Buffer) => chunk.includes(remark) && done());
    });
    git.stdin.write(record({ ...sample, path: '.git' }));
    await Promise.race([started, git]);

    let input = '';
    try {
      input = choose().map(record).join('');
    } finally {
      git.stdin.end(input);
      await git;
    }
    const { failed, stderr, signal } = await git;
    if (signal === 'SIGXFSZ') {
      // Git was stopped while it wrote its lock file, and leaves that behind.
      rmSync(`${this.file}.lock`, { force: true });
      return 'the index would exceed the limit on file size';
    }
    return failed ? stderr.replace(remark, '') : undefined;
  }

  /** A new entry knows nothing of its file, so commands such as `git apply --index` would take that for modified. */
  private refresh(): void {
    try {
      readGit(['update-index', '-q', '--unmerged', '--ignore-submodules', '--refresh'], this.options);
    } catch {
      // The next `git status` does the same.
    }
  }

  /** Replaces the entries that still hold their old blob. `onOther` hears of any that holds neither blob. */
  async replace(replacements: readonly Replacement[], onOther?: (path: string) => void): Promise<void> {
    const [sample] = replacements;
    if (!sample) return;
    let chosen: (Replacement & { tag: string })[] = [];
    const choose = (): Replacement[] => {
      const entries = this.entries();
      chosen = [];
      for (const replacement of replacements) {
        const entry = entries.get(replacement.path);
        if (entry?.blob === replacement.blob) chosen.push({ ...replacement, tag: entry.tag });
        else if (entry?.blob !== replacement.newBlob) onOther?.(replacement.path);
      }
      return chosen;
    };

    for (let attempt = 1; ; attempt++) {
      const complaint = await this.update(sample, choose);
      if (complaint === undefined) break;
      if (attempt === LOCK_ATTEMPTS || !complaint.includes('.lock')) throw gitFailure('update-index', complaint);
      await this.untilUnlocked();
    }

    for (const { option, tag } of FLAGS) {
      const paths = chosen.filter((entry) => tag.test(entry.tag)).map(({ path }) => `${path}\0`);
      if (paths.length > 0)
        readGit(['update-index', option, '-z', '--stdin'], { ...this.options, input: paths.join('') });
    }
    this.refresh();
  }
}

export class Index {
  private readonly named: IndexFile;
  /** `git commit PATH` gives hooks a temporary index, while the one that outlasts the commit waits in index.lock. */
  private readonly waiting: IndexFile | undefined;

  constructor(workTree: WorkTree) {
    const { indexFile } = workTree;
    const waiting = join(dirname(indexFile), 'index.lock');
    this.named = new IndexFile(workTree, indexFile);
    if (basename(indexFile).startsWith('next-index-') && existsSync(waiting)) {
      this.waiting = new IndexFile(workTree, waiting);
    }
  }

  /** Throws if the index stays locked. */
  async untilUnlocked(): Promise<void> {
    await this.named.untilUnlocked();
    await this.waiting?.untilUnlocked();
  }

  /** Replaces all the entries, or none. */
  async replace(replacements: readonly Replacement[]): Promise<void> {
    await this.named.replace(replacements, (path) => {
      throw new UserError(
        `${path} was staged again while it was being fixed, so nothing was changed. Run wf-hook again`,
      );
    });
    await this.waiting?.replace(replacements);
  }
}
