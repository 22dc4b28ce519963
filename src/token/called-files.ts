// Follows the repository's own files that a job runs.
import { posix } from 'node:path';
import type { Language } from '../programs/program.js';
import { languageOfFile } from '../script/languages.js';
import { hasToken } from '../value/credentials.js';
import { outlineOf, replaceHead } from '../value/text.js';
import type { Value } from '../value/value.js';
import { locate, shouldFollow } from './following.js';
import type { Ledger } from './ledger.js';
import { programNeeds } from './program-needs.js';
import { holdsToken } from './scope.js';
import type { Scope } from './scope.js';
import { named } from './subject.js';

/** Files outside the repository that scripts source only to set variables. */
const ENVIRONMENT_FILE = /(^|\/)(activate(\.\w+)?|\.?env|nvm\.sh|os-release|\.bashrc|\.(bash_)?profile)$/i;

export interface FileCall {
  path: Value;
  /** The interpreter's, if one was named. */
  language?: Language | undefined;
  args: readonly Value[];
}

export function fileNeeds({ path: written, language, args }: FileCall, caller: Scope, ledger: Ledger): void {
  const file = locate(written, caller, ledger);
  if (!file && ENVIRONMENT_FILE.test(outlineOf(written))) return;
  const subject = named(file?.path ?? replaceHead(written, (head) => head.replace(/^\.\//, '')));
  if (ledger.applyTaught(subject)) return;
  if (!file) return ledger.opaque(subject, holdsToken(caller) || args.some(hasToken), { unseen: 'file' });
  const { path, text } = file;
  if (!shouldFollow(path, args, caller, ledger)) return;

  const { env, directory, depth } = caller;
  const scope = { env, directory, depth: depth + 1, scriptFolder: posix.dirname(path) };
  const program = { subject, text, holes: [], fillings: [], args, client: '', scope };
  // Arguments often pick one of a script's several tasks.
  ledger.doubting(args.length > 0, () =>
    programNeeds({ ...program, language: language ?? languageOfFile(path, text) }, ledger),
  );
}
