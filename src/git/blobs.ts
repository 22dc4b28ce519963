// Blobs in and out of the object store, with one git process for any number of them.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { messageOf, UserError } from '../errors.js';
import { gitFailure, readGit } from './run.js';
import type { WorkTree } from './work-tree.js';

function hashObjects({ options }: WorkTree, from: '--stdin' | '--stdin-paths', input: string): string[] {
  const { failed, stdout, stderr } = execaSync('git', ['hash-object', '-w', '--no-filters', from], {
    ...options,
    extendEnv: false,
    reject: false,
    input,
  });
  if (failed) throw gitFailure('hash-object', stderr);
  return stdout.split('\n');
}

/** Stores the texts as they are, since they come from blobs that have been through git's filters already. */
export function storeBlobs(workTree: WorkTree, texts: readonly string[]): string[] {
  if (texts.length === 1) return hashObjects(workTree, '--stdin', texts.join(''));
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(process.getBuiltinModule('node:os').tmpdir(), 'wf-hook-'));
    let list = '';
    for (const [at, text] of texts.entries()) {
      const file = join(folder, String(at));
      writeFileSync(file, text);
      list += `${file}\n`;
    }
    return hashObjects(workTree, '--stdin-paths', list);
  } catch (error) {
    throw new UserError(`cannot store the fixed files, so nothing was changed: ${messageOf(error)}`);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

/** Each blob as git would check it out at its path, with line endings, encodings and filters applied. */
export function checkedOut({ options }: WorkTree, files: readonly { path: string; blob: string }[]): Buffer[] {
  if (files.length === 0) return [];
  // Git's usual header gives the size before filtering, so a random one has to mark where each file starts.
  const header = `wf-hook-${Math.random()}-${Math.random()}`;
  const input = files.map(({ path, blob }) => `${blob} ${path.replaceAll('\n', '?')}\n`).join('');
  const output = readGit(['cat-file', `--batch=${header}`, '--filters'], { ...options, input });
  const contents = output.toString('latin1').split(`${header}\n`).slice(1);
  return contents.map((content) => Buffer.from(content.slice(0, -1), 'latin1'));
}
