import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { isInside, portable } from '../disk/locate.js';
import { replaceFiles } from '../disk/replace-file.js';
import { UserError } from '../errors.js';
import { Repository } from '../git/repository.js';
import { printable } from '../report/escape.js';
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

/** Hooks are read and written as Latin-1, which keeps every byte whatever their encoding. */
const BYTES = 'latin1';

interface HookPlace {
  repository: Repository;
  file: string;
  shown: string;
  underHusky: boolean;
}

function realFolder(folder: string): string {
  return existsSync(folder) ? realpathSync(folder) : join(realFolder(dirname(folder)), basename(folder));
}

async function findHook(mayShare: boolean): Promise<HookPlace> {
  const repository = new Repository(process.cwd());
  const { root, commonDirectory, hooks } = await repository.layout();
  // husky regenerates .husky/_, where it points git, and runs the scripts in .husky itself.
  const husky = /^(.*[/\\]\.husky)([/\\]_)?$/.exec(hooks)?.[1];
  const folder = husky ?? hooks;
  if (!mayShare && ![root, commonDirectory].some((own) => isInside(realFolder(own), realFolder(folder)))) {
    throw new UserError(
      `git takes this repository's hooks from ${folder}, which other repositories may use too. To change it all the same, add --shared`,
    );
  }
  const file = join(folder, 'pre-commit');
  return {
    repository,
    file,
    shown: printable(isInside(root, file) ? portable(relative(root, file)) : file),
    underHusky: husky !== undefined,
  };
}

const exists = (file: string): boolean => lstatSync(file, { throwIfNoEntry: false }) !== undefined;
const contentOf = (file: string): string => (existsSync(file) ? readFileSync(file, BYTES) : '');

async function rewrite(file: string, before: string, after: string): Promise<void> {
  if (lstatSync(file).isSymbolicLink())
    throw new UserError(
      `${file} is a symbolic link, and wf-hook never writes through one. Edit the script that it leads to`,
    );
  const edited = await replaceFiles([
    { file, expected: Buffer.from(before, BYTES), content: Buffer.from(after, BYTES) },
  ]);
  if (edited.length > 0) throw new UserError(`${file} was edited meanwhile, so it was left alone`);
}

async function putHook({ file, underHusky }: HookPlace, flags: readonly string[]): Promise<string> {
  const chained = join(dirname(file), CHAINED_NAME);
  const block = (runsChained: boolean): string => Buffer.from(blockFor(flags, runsChained)).toString(BYTES);
  const create = (): void =>
    writeFileSync(file, ownHook(block(exists(chained))), { encoding: BYTES, mode: 0o755, flag: 'wx' });
  const hook = contentOf(file);
  if (!exists(file)) {
    mkdirSync(dirname(file), { recursive: true });
    create();
    return '';
  }
  const runnable = process.platform === 'win32' || (statSync(file, { throwIfNoEntry: false })?.mode ?? 0) & 0o100;
  if (hasBlock(hook) || underHusky || (runnable && dependsOnItsName(hook) && isShellScript(hook))) {
    await rewrite(file, hook, withBlock(hook, block(hook.includes(CHAINED_NAME))));
    return isOwnHook(hook) ? '' : ' Its other commands still run.';
  }
  if (runnable && dependsOnItsName(hook))
    throw new UserError(`${file} belongs to a hook manager. Add wf-hook to that manager's own settings`);
  if (exists(chained))
    throw new UserError(
      `${file} has replaced wf-hook's, and ${chained} holds an earlier hook. Merge or remove one of them first`,
    );
  renameSync(file, chained);
  create();
  return ` The hook that was there is now ${CHAINED_NAME}, and runs first.`;
}

/** Returns what to tell the user. */
export async function install(flags: readonly string[], executable: string, mayShare: boolean): Promise<string> {
  const place = await findHook(mayShare);
  const note = await putHook(place, flags);
  await place.repository.configure('wf-hook.path', portable(executable));
  await place.repository.configure('wf-hook.node', portable(process.execPath));
  return `Installed in ${place.shown}, to run: ${printable(['wf-hook', ...flags].join(' '))}.${note}\n`;
}

export async function uninstall(mayShare: boolean): Promise<string> {
  const { repository, file, shown } = await findHook(mayShare);
  const chained = join(dirname(file), CHAINED_NAME);
  const hook = contentOf(file);
  for (const name of ['wf-hook.path', 'wf-hook.node']) await repository.configure(name, undefined);
  if (!hasBlock(hook)) return `wf-hook is not installed in ${shown}.\n`;
  if (!isOwnHook(hook)) {
    await rewrite(file, hook, withoutBlock(hook));
    return `Removed wf-hook from ${shown}.${exists(chained) ? ` It has been edited, so the earlier hook stays in ${CHAINED_NAME} and no longer runs.` : ''}\n`;
  }
  if (!exists(chained)) {
    rmSync(file);
    return `Removed ${shown}.\n`;
  }
  renameSync(chained, file);
  return `Removed wf-hook, and restored the earlier ${shown}.\n`;
}
