import { lstatSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { nearestHolding } from '../disk/locate.js';
import { isBehindLink, replaceFiles } from '../disk/replace-file.js';
import type { FileUpdate } from '../disk/replace-file.js';
import type { FileChange } from '../engine/fix.js';
import { InvalidFile, UserError } from '../errors.js';
import { carryOver } from '../fix/carry-over.js';
import { BlobSource } from '../git/blob-source.js';
import { Index } from '../git/restage.js';
import { indexedWorkflows, stagedEntries } from '../git/staged.js';
import type { StagedEntry } from '../git/staged.js';
import { SETTINGS_PATHS } from '../settings/read.js';
import { decode } from '../text/decode.js';
import { shellWord } from '../text/shell-word.js';
import { parseYaml } from '../workflow/yaml/parse.js';
import { settingsFrom, settingsOnDisk } from './workspace.js';
import type { Workspace } from './workspace.js';

/** Most workflows lead to these, and asking now saves a git process later. */
const OFTEN_CALLED = ['package.json', 'Makefile', 'makefile', 'GNUmakefile'];

function parses(text: string): boolean {
  try {
    return Boolean(parseYaml(text));
  } catch (error) {
    if (error instanceof InvalidFile) return false;
    throw error;
  }
}

/** The work-tree file with the fix in it. Undefined if its unstaged edits are in the way. */
function fixedOnDisk(
  index: Index,
  change: FileChange,
  blobs: { blob: string; newBlob: string },
  onDisk: Buffer,
): Buffer | undefined {
  const text = decode(onDisk);
  if (text === change.before.text || text === change.after) return Buffer.from(change.after);
  const merged = typeof text === 'string' ? carryOver(change.before.text, change.lineChanges, text) : undefined;
  // Edits on different lines can still clash, as when both add an env: to one step.
  if (merged !== undefined && (parses(merged) || !parses(text as string))) return Buffer.from(merged);
  const onlyConverted = onDisk.equals(index.checkedOut(change.path, blobs.blob));
  return onlyConverted ? index.checkedOut(change.path, blobs.newBlob) : undefined;
}

async function restage(entries: readonly StagedEntry[], changes: readonly FileChange[]): Promise<string[]> {
  const index = new Index();
  const root = realpathSync(index.root);
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  const stored = index.store(changes.map(({ path, after }) => ({ ...(byPath.get(path) as StagedEntry), text: after })));
  const notes: string[] = [];
  const leftAlone = (path: string, why: string): number =>
    notes.push(
      `${path}: the fix is staged, but the file on disk was left alone, because ${why}. Before you stage it again, run: wf-hook --fix ${shellWord(path)}`,
    );

  const updates = changes.flatMap((change, at): FileUpdate[] => {
    const file = join(root, change.path);
    const stats = lstatSync(file, { throwIfNoEntry: false });
    // A sparse checkout has no file here, and a file that the user has deleted stays deleted.
    if (!stats) return [];
    if (!stats.isFile() || isBehindLink(root, change.path)) {
      notes.push(
        `${change.path}: the fix is staged, but on disk this is a symbolic link or not a file, so it was left alone`,
      );
      return [];
    }
    const expected = readFileSync(file);
    const content = fixedOnDisk(index, change, stored[at] as (typeof stored)[number], expected);
    if (!content) leftAlone(change.path, 'its unstaged edits collide with the fix');
    return content ? [{ file, expected, content }] : [];
  });
  const edited = await replaceFiles(updates, () => index.replace(stored));
  for (const { path } of changes) if (edited.includes(join(root, path))) leftAlone(path, 'it was edited meanwhile');
  return notes;
}

/** The staged files, as the index holds them. Undefined if there are none. */
export function stagedWorkspace(config: string | undefined): Workspace | undefined {
  const { entries, unmerged } = stagedEntries();
  if (unmerged.length > 0)
    throw new UserError(`${unmerged.join(', ')} has a merge conflict. Resolve and stage it first`);
  if (entries.length === 0) return undefined;

  const source = new BlobSource(':0:', indexedWorkflows);
  source.load([...entries, ...[...SETTINGS_PATHS, ...OFTEN_CALLED].map((path) => ({ path }))]);
  const root = nearestHolding(process.cwd(), '.git') ?? process.cwd();
  const contentOf = (path: string): ReturnType<typeof decode> | undefined =>
    source.read(path) ?? source.undecodable(path);
  const tracked = config === undefined ? SETTINGS_PATHS.find((path) => contentOf(path) !== undefined) : undefined;
  return {
    root,
    staged: true,
    source,
    paths: entries.map(({ path }) => path),
    settings: tracked ? settingsFrom(tracked, contentOf(tracked) ?? '') : settingsOnDisk(root, config),
    naming: { shown: (path) => path, patched: (path) => path },
    batched: (compute) => source.batched(compute),
    save: (changes) => restage(entries, changes),
  };
}
