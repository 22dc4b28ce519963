import { isActionPath, isWorkflowPath, WORKFLOWS_FOLDER } from '../workflow/paths.js';
import { CHECKED_PATHSPECS, nulSeparated, readGit } from './run.js';

export interface StagedEntry {
  path: string;
  mode: string;
  blob: string;
}

/** These override the user's diff settings. */
export const PLAIN_DIFF = [
  '-z',
  '--no-relative',
  '--no-ext-diff',
  '--no-textconv',
  '--no-color',
  '--ignore-submodules',
];

const isChecked = (path: string): boolean => isWorkflowPath(path) || isActionPath(path);

/** The workflows and actions that the commit adds or changes. Deletions, symbolic links and `git add -N` are left out. */
export function stagedEntries(): { entries: StagedEntry[]; unmerged: string[] } {
  const diff = ['diff', '--cached', '--raw', '--no-abbrev', '--no-renames', ...PLAIN_DIFF];
  // In a sparse index, git matches no pathspec against the folders that are left out, though a merge can stage files there.
  const fields = nulSeparated(readGit(['-c', 'index.sparse=false', ...diff, '--', ...CHECKED_PATHSPECS]));
  const entries: StagedEntry[] = [];
  const unmerged: string[] = [];
  for (let at = 0; at < fields.length; at += 2) {
    const [, mode = '', , blob = '', status] = (fields[at] ?? '').split(' ');
    const path = fields[at + 1] ?? '';
    if (status === 'U') unmerged.push(path);
    else if (mode.startsWith('100') && isChecked(path)) entries.push({ path, mode, blob });
  }
  return { entries, unmerged };
}

export function indexedWorkflows(): string[] {
  return nulSeparated(readGit(['ls-files', '-z', '--full-name', '--', `:(top)${WORKFLOWS_FOLDER}/`])).filter(
    isWorkflowPath,
  );
}

/** Those of the paths that the index holds as symbolic links. */
export function indexedLinks(paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  const pathspecs = paths.map((path) => `:(top,literal)${path}`);
  const records = nulSeparated(readGit(['ls-files', '-z', '--stage', '--full-name', '--', ...pathspecs]));
  return records
    .filter((record) => record.startsWith('120000'))
    .map((record) => record.slice(record.indexOf('\t') + 1));
}

export function committedWorkflows(commit: string, root: string): string[] {
  return nulSeparated(
    readGit(['ls-tree', '-z', '--name-only', '--full-tree', commit, `${WORKFLOWS_FOLDER}/`], { cwd: root }),
  ).filter(isWorkflowPath);
}

/** The actions in a work tree, tracked or not, apart from ignored ones. */
export function workTreeActions(root: string): string[] {
  const listed = readGit(['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...CHECKED_PATHSPECS], {
    cwd: root,
  });
  return [...new Set(nulSeparated(listed))].filter(isActionPath);
}
