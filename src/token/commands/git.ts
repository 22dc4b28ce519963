import { posix } from 'node:path';
import { operandsOf, optionValues, takingValues } from '../../programs/arguments.js';
import { hasToken, isKnownButSecrets, MAYBE_TOKEN, OTHER_SECRET } from '../../value/credentials.js';
import { hasOrigin } from '../../value/flow.js';
import { cut, outlineOf } from '../../value/text.js';
import { isKnown, joined } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Ledger } from '../ledger.js';
import { read, uses, write } from '../need.js';
import { holdsToken } from '../scope.js';
import type { Scope } from '../scope.js';
import { described } from '../subject.js';
import type { Command, CommandRule } from './command.js';
import { partsOfUrl } from './url.js';

const GIT_VALUES = takingValues(
  '-c -C -o -b -m -t -P --branch --depth --filter --origin --prefix --git-dir --work-tree --push-option',
);

const FETCHING = uses('fetching from the repository', read('contents', 'likely'));

/** The credential that is sent to a remote, given by name or URL. */
function credentialFor(remote: Value, scope: Scope, ledger: Ledger): Value {
  const url = ledger.remotes.get(outlineOf(remote)) ?? remote;
  if (hasToken(url)) return url;
  // With none stored, a push can work only through a credential helper, which would read the environment.
  const stored = ledger.gitCredential(scope.directory) || (holdsToken(scope) ? MAYBE_TOKEN : '');
  if (!cut(url, /[:@]/)) return remote === 'heroku' ? '' : stored;
  const { scheme = 'ssh', user, host } = partsOfUrl(url);
  if (!scheme.startsWith('http') || (isKnownButSecrets(host) && outlineOf(host) !== 'github.com')) return '';
  if (user === undefined) return stored;
  // The header that actions/checkout stores is sent even to a URL with credentials of its own.
  const mayBeToken =
    hasToken(ledger.clones.get(scope.directory)) || (!hasOrigin(user, 'other-secret') && holdsToken(scope));
  return mayBeToken ? MAYBE_TOKEN : '';
}

export function pushWithGit(scope: Scope, ledger: Ledger, reason: string, remote: Value = 'origin'): void {
  ledger.pushesWithGit = true;
  ledger.use(uses(reason, write('contents')), credentialFor(remote, scope, ledger));
}

function push(command: Command, ledger: Ledger, remote: Value | undefined): void {
  const line = joined(command.args, ' ');
  const reason = /--tags\b|refs\/tags/.test(outlineOf(line)) ? 'pushing tags' : 'pushing changes';
  pushWithGit(command, ledger, reason, hasToken(line) ? line : remote);
}

function clone({ args, directory }: Command, ledger: Ledger, url: Value, folder: Value | undefined): void {
  ledger.use(FETCHING, joined(args));
  const credential = hasToken(url) ? url : outlineOf(url).includes('@') ? OTHER_SECRET : '';
  ledger.clones.set(posix.join(directory, outlineOf(folder ?? posix.basename(outlineOf(url), '.git'))), credential);
}

function configure({ args }: Command, ledger: Ledger, key: string, value: Value | undefined): void {
  const line = joined(args, ' ');
  const remote = /^remote\.(.+)\.(push)?url$/.exec(key)?.[1];
  if (/^user\.(name|email)$/.test(key)) ledger.commitsWithGit = true;
  else if (remote && value) ledger.remotes.set(remote, value);
  else if (/unset.*extraheader/i.test(outlineOf(line))) ledger.clones.clear();
  else if (hasToken(line)) ledger.gitFallback = line;
}

export const git: CommandRule = (given, ledger) => {
  const { args } = given;
  const [subcommand = '', first, second, third] = operandsOf(args, GIT_VALUES);
  const folders = optionValues(args.slice(0, args.indexOf(subcommand)), '-C').map(outlineOf);
  const command = folders.length > 0 ? { ...given, directory: posix.join(given.directory, ...folders) } : given;

  switch (subcommand) {
    case 'push':
      return push(command, ledger, first);
    case 'subtree':
    case 'lfs':
      return first === 'push' ? push(command, ledger, second) : undefined;
    case 'submodule':
      if (/\bgit push\b/.test(outlineOf(joined(args, ' ')))) push(command, ledger, undefined);
      return;
    case 'fetch':
    case 'pull':
    case 'ls-remote':
      return ledger.use(FETCHING, credentialFor(first ?? 'origin', command, ledger));
    case 'clone':
      return clone(command, ledger, first ?? '', second);
    case 'remote':
      if ((first === 'add' || first === 'set-url') && second && third) ledger.remotes.set(outlineOf(second), third);
      return;
    case 'config':
      return configure(command, ledger, outlineOf(first), second);
    case 'commit':
      ledger.commitsWithGit = true;
      return;
    default:
      if (!isKnown(subcommand) && !ledger.pushesWithGit && hasToken(ledger.gitCredential(command.directory))) {
        ledger.unread.push({ at: ledger.at, subject: described('a computed git command'), unseen: 'file' });
      }
  }
};
