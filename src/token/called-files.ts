// Follows the repository's own files that a job runs.
import { posix } from 'node:path';
import { LIMITS } from '../limits.js';
import { BashScript } from '../script/bash/index.js';
import { javaScriptNeeds } from './javascript-needs.js';
import { holdsToken } from './ledger.js';
import type { Ledger, RepositoryFile, Scope } from './ledger.js';
import { guessFromName } from './need.js';
import { bashNeeds, powerShellNeeds } from './shell-needs.js';
import { hasToken, isKnown, UNKNOWN } from './text.js';
import { unreadableNeeds } from './unreadable.js';

export const MAX_SCRIPT_LENGTH = 300_000;
const MAX_FOLLOWED_CALLS = 2000;

/** Files outside the repository that scripts source only to set variables. */
const ENVIRONMENT_FILE = /(^|\/)(activate(\.\w+)?|\.?env|nvm\.sh|os-release|\.bashrc|\.(bash_)?profile)$/i;

/** The file that a command names. A leading variable is taken for the script's own folder or the root. */
export function locate(written: string, scope: Scope, ledger: Ledger): RepositoryFile | undefined {
  const scriptFolder = scope.scriptFolder ?? '.';
  if (isKnown(written)) {
    return ledger.file(scope.directory, written) ?? ledger.file(scriptFolder, written) ?? ledger.file(written);
  }
  const tail = written.slice(written.lastIndexOf(UNKNOWN) + 1).replace(/^\//, '');
  return ledger.file(scriptFolder, tail) ?? ledger.file(tail);
}

/** Marks a call as followed. False if it already was, or lies too deep, in which case it has been dealt with. */
export function shouldFollow(name: string, args: readonly string[], scope: Scope, ledger: Ledger): boolean {
  const tokens = [...scope.env].filter(([, value]) => hasToken(value)).flat();
  const credentials = [ledger.gitCredential(scope.directory), ...Object.values(ledger.logins)].map(hasToken);
  const key = [name, scope.directory, ...args, ...tokens, ...credentials].join('\0');
  if (ledger.followed.has(key)) return false;
  ledger.followed.add(key);
  if (scope.depth < LIMITS.callDepth && ledger.followed.size < MAX_FOLLOWED_CALLS) return true;
  ledger.unresolved(`its calls go deeper than the limit of ${LIMITS.callDepth} files`, guessFromName(name));
  return false;
}

function languageOf({ path, text }: RepositoryFile): string | undefined {
  const shebang = /^#!.*/.exec(text)?.[0];
  if (/\.[cm]?[jt]s$/.test(path) || /\b(node|zx)\b/.test(shebang ?? '')) return 'javascript';
  if (path.endsWith('.ps1')) return 'powershell';
  const isShell = shebang ? /\b(ba|da|z)?sh\b/.test(shebang) : /(\.(ba)?sh|(^|\/)[^.]+)$/.test(path);
  return isShell ? 'bash' : undefined;
}

/** Follows a file that a command runs. `language` is the interpreter's, if one was named. */
export function fileNeeds(
  written: string,
  language: string | undefined,
  call: Scope & { args: readonly string[] },
  ledger: Ledger,
): void {
  const { args } = call;
  const file = locate(written, call, ledger);
  if (!file && ENVIRONMENT_FILE.test(written)) return;
  const name = file?.path ?? written.replaceAll(UNKNOWN, '...').replace(/^\.\//, '');
  const handed = holdsToken(call) || args.some(hasToken);
  if (ledger.applyTaught(name)) return;
  if (!file || file.text.length > MAX_SCRIPT_LENGTH) return ledger.opaque(name, handed, { unseen: 'file' });
  if (!shouldFollow(name, args, call, ledger)) return;

  const scope = { ...call, depth: call.depth + 1, scriptFolder: posix.dirname(name) };
  const text = file.text.replaceAll('\r\n', '\n');
  // Arguments often pick one of a script's several tasks.
  ledger.doubting(args.length > 0, () => {
    switch (language ?? languageOf(file)) {
      case 'javascript':
        return javaScriptNeeds(text, { ...scope, name, client: '' }, ledger);
      case 'bash':
        return bashNeeds(new BashScript(text, [], [...args]), scope, ledger);
      case 'powershell':
        return powerShellNeeds(text, scope, ledger);
      default:
        return unreadableNeeds(name, text, handed, scope, ledger);
    }
  });
}
