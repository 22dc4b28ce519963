// Finding the repository's own files that a job runs, and following each call only once.
import { getOrCreate } from '../collections.js';
import { LIMITS } from '../limits.js';
import { hasToken } from '../value/credentials.js';
import { tailOf } from '../value/text.js';
import { isKnown, keyOf } from '../value/value.js';
import type { Value } from '../value/value.js';
import type { Ledger, RepositoryFile } from './ledger.js';
import { guessFromName } from './need.js';
import type { Scope } from './scope.js';

/** The file that a command names. A leading variable is taken for the script's own folder or the root. */
export function locate(written: Value, scope: Scope, ledger: Ledger): RepositoryFile | undefined {
  const scriptFolder = scope.scriptFolder ?? '.';
  if (isKnown(written)) {
    return ledger.file(scope.directory, written) ?? ledger.file(scriptFolder, written) ?? ledger.file(written);
  }
  const tail = tailOf(written).replace(/^\//, '');
  return tail === '' ? undefined : (ledger.file(scriptFolder, tail) ?? ledger.file(tail));
}

const keysOfTokens = new WeakMap<Scope['env'], string>();

const tokensIn = (env: Scope['env']): string =>
  getOrCreate(keysOfTokens, env, () =>
    [...env].flatMap(([name, value]) => (hasToken(value) ? name + keyOf(value) : [])).join(),
  );

/** Equal for two calls that are given the same, with the same credentials in reach. */
export function keyOfCall(args: readonly Value[], scope: Scope, ledger: Ledger): string {
  const credentials = [ledger.gitCredential(scope.directory), ...Object.values(ledger.logins)].map(hasToken);
  return [scope.directory, ...args.map(keyOf), tokensIn(scope.env), ...credentials].join(' ');
}

/** Marks a call as followed. False if it already was. */
export function isNewCall(name: string, callKey: string, { followed }: Ledger): boolean {
  const key = `${name}\n${callKey}`;
  if (followed.has(key)) return false;
  followed.add(key);
  return true;
}

/** Marks a call as followed. False if it already was, or lies too deep, in which case it has been dealt with. */
export function shouldFollow(name: string, args: readonly Value[], scope: Scope, ledger: Ledger): boolean {
  if (!isNewCall(name, keyOfCall(args, scope, ledger), ledger)) return false;
  if (scope.depth < LIMITS.callDepth) return true;
  ledger.unresolved(`its calls go deeper than the limit of ${LIMITS.callDepth} files`, guessFromName(name));
  return false;
}
