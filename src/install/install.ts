import { lstatSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { portable } from '../disk/locate.js';
import { replaceFiles } from '../disk/replace-file.js';
import { temporaryBeside } from '../disk/temporary-files.js';
import { codeOf, messageOf, UserError } from '../errors.js';
import { Repository } from '../git/repository.js';
import { printable } from '../report/escape.js';
import { BYTES, findHookPlace } from './hook-place.js';
import type { HookPlace } from './hook-place.js';
import {
  blockFor,
  CHAINED_NAME,
  dependsOnItsName,
  hasBlock,
  isOwnHook,
  isShellScript,
  ownHook,
  withBlock,
  withoutBlock,
} from './hook-text.js';

const exists = (file: string): boolean => lstatSync(file, { throwIfNoEntry: false }) !== undefined;

function isExecutable(file: string): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats !== undefined && (process.platform === 'win32' || (stats.mode & 0o100) !== 0);
}

/** Runs `change` if the folder is ours to change. */
async function changing(place: HookPlace, mayShare: boolean, change: () => Promise<string>): Promise<string> {
  if (place.isShared && !mayShare) {
    throw new UserError(
      `git takes this repository's hooks from ${dirname(place.file)}, which other repositories may use too. To change it all the same, add --shared`,
    );
  }
  try {
    return await change();
  } catch (error) {
    throw codeOf(error) ? new UserError(`cannot change ${place.shown}: ${messageOf(error)}`) : error;
  }
}

async function rewrite({ file, shown, content }: HookPlace, text: string): Promise<void> {
  if (text === content) return;
  if (lstatSync(file).isSymbolicLink()) {
    throw new UserError(
      `${shown} is a symbolic link, and wf-hook never writes through one. Call wf-hook from the script that it leads to`,
    );
  }
  const edited = await replaceFiles([
    { file, expected: Buffer.from(content, BYTES), content: Buffer.from(text, BYTES) },
  ]);
  if (edited.length > 0) throw new UserError(`${shown} was edited meanwhile, so it was left alone`);
}

/** The new hook is complete before an earlier one makes way for it. */
function create({ file, chained }: HookPlace, block: string): void {
  mkdirSync(dirname(file), { recursive: true });
  const temporary = temporaryBeside(file);
  try {
    writeFileSync(temporary, ownHook(block), { encoding: BYTES, mode: 0o755, flag: 'wx' });
    if (exists(file)) renameSync(file, chained);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Returns what became of the hook that was there. */
async function putHook(place: HookPlace, flags: readonly string[], executable: string): Promise<string> {
  const { file, shown, content, chained, underHusky, isShared } = place;
  const block = (runsChained: boolean): string => {
    const text = blockFor({ flags, chained: runsChained, fallback: isShared ? executable : undefined });
    return Buffer.from(text).toString(BYTES);
  };
  if (!exists(file)) {
    create(place, block(exists(chained)));
    return '';
  }

  const runs = isExecutable(file);
  const mustKeepName = runs && dependsOnItsName(content);
  if (hasBlock(content) || underHusky || (mustKeepName && isShellScript(content))) {
    await rewrite(place, withBlock(content, block(content.includes(CHAINED_NAME))));
    if (!runs && !underHusky) return ' Git skips that file until you make it executable again.';
    return isOwnHook(content) ? '' : ' Its other commands still run.';
  }
  if (mustKeepName) {
    throw new UserError(
      `${shown} works only under that name, as a hook manager does. Call wf-hook from it or its settings`,
    );
  }
  if (exists(chained)) {
    throw new UserError(
      `${shown} has replaced wf-hook's, and ${CHAINED_NAME} beside it holds an earlier hook. Merge or remove one of them first`,
    );
  }
  create(place, block(true));
  return ` The hook that was there is now ${CHAINED_NAME}, and ${runs ? 'runs first' : 'is still not executable'}.`;
}

async function removeHook(place: HookPlace): Promise<string> {
  const { file, shown, content, chained } = place;
  if (!isOwnHook(content)) {
    await rewrite(place, withoutBlock(content));
    const note = exists(chained)
      ? ` It has been edited, so the earlier hook stays in ${CHAINED_NAME} and no longer runs.`
      : '';
    return `Removed wf-hook from ${shown}.${note}\n`;
  }
  if (exists(chained)) {
    renameSync(chained, file);
    return `Removed wf-hook, and restored the earlier ${shown}.\n`;
  }
  rmSync(file);
  return `Removed ${shown}.\n`;
}

/** Returns what to tell the user. */
export async function install(flags: readonly string[], executable: string, mayShare: boolean): Promise<string> {
  const repository = new Repository(process.cwd());
  const place = await findHookPlace(repository);
  const note = await changing(place, mayShare, () => putHook(place, flags, portable(executable)));
  await repository.configure('wf-hook.path', portable(executable));
  await repository.configure('wf-hook.node', portable(process.execPath));
  return `Installed in ${place.shown}, to run: ${printable(['wf-hook', ...flags].join(' '))}.${note}\n`;
}

/** Returns what to tell the user. */
export async function uninstall(mayShare: boolean): Promise<string> {
  const repository = new Repository(process.cwd());
  const place = await findHookPlace(repository);
  const message = hasBlock(place.content)
    ? await changing(place, mayShare, () => removeHook(place))
    : `wf-hook is not installed in ${place.shown}.\n`;
  for (const name of ['wf-hook.path', 'wf-hook.node']) await repository.configure(name, undefined);
  return message;
}
