// Finds scripts that were written with no thought of wf-hook: the dependencies' JavaScript, and the system's shell scripts.
import { createHash } from 'node:crypto';
import {
  closeSync,
  constants,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { PROJECT } from './sandbox.js';

const SYSTEM_FOLDERS = ['/usr', '/etc', '/bin', '/opt'];
/** For tests, since searching all of the system would take longer than they do. */
export const SHELL_FOLDERS = ['/bin', '/usr/bin', '/usr/sbin'];
const LARGEST_SAMPLED_BYTES = 200 * 1024;
const SHELL_SHEBANG = /^#![^\n]*[/ ](ba|da)?sh\s/;

/** Parts of the system are closed to an ordinary user, and others change while they are read. */
function unlessUnreadable(read) {
  try {
    return read();
  } catch (error) {
    if (error.syscall) return undefined;
    throw error;
  }
}

/** Follows no link, so that it cannot go in circles. */
function filesBelow(folder) {
  const entries = unlessUnreadable(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesBelow(path);
    return entry.isFile() ? [path] : [];
  });
}

function startOf(path) {
  const buffer = Buffer.alloc(80);
  const descriptor = openSync(path, 'r');
  try {
    return buffer.toString('latin1', 0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}

/** A private file is never opened, even by a user who may. */
function isShellScript(path) {
  const isPublic = statSync(path).mode & constants.S_IROTH;
  return isPublic && (SHELL_SHEBANG.test(startOf(path)) || path.endsWith('.sh'));
}

const described = (path, extension) => ({ path, extension, bytes: statSync(path).size });

/** Each is `{ path, extension, bytes }`, in order of path. */
export function javaScriptFiles() {
  const paths = filesBelow(join(PROJECT, 'node_modules')).filter((path) => /\.[cm]?js$/.test(path));
  return paths.sort().map((path) => described(path, extname(path)));
}

/** In the same form. Every one counts as `.sh`, whatever its name. */
export function shellScripts(folders = SYSTEM_FOLDERS) {
  // /bin is a link into /usr on many Linux systems, and /etc is a link on macOS.
  const roots = folders.filter((folder) => existsSync(folder)).map((folder) => realpathSync(folder));
  const paths = [...new Set(roots.flatMap(filesBelow))].filter((path) => unlessUnreadable(() => isShellScript(path)));
  return paths.sort().map((path) => described(path, '.sh'));
}

/** The script in the form that ./script-steps.js takes. */
export function withText(script) {
  return { ...script, text: readFileSync(script.path, 'utf8') };
}

/** Ranks by a hash of each name, so that neither the project's place nor one more dependency changes the whole sample. */
export function sample(scripts, count, seed) {
  const rankOf = (path) =>
    createHash('sha256')
      .update(`${seed} ${basename(dirname(path))} ${basename(path)}`)
      .digest('hex');
  return scripts
    .filter(({ bytes }) => bytes <= LARGEST_SAMPLED_BYTES)
    .map((script) => ({ ...script, rank: rankOf(script.path) }))
    .sort((a, b) => a.rank.localeCompare(b.rank))
    .slice(0, count)
    .map(withText);
}
