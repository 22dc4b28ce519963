import { posix } from 'node:path';
import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import { holdsToken } from '../ledger.js';
import type { Ledger, Scope } from '../ledger.js';
import { uses } from '../need.js';
import { hasToken, isKnown, MAYBE_TOKEN, OTHER_SECRET } from '../text.js';
import type { Command, CommandRule } from './command.js';

const GIT_VALUES = takingValues(
  '-c -C -o -b -m -t -P --branch --depth --filter --origin --prefix --git-dir --work-tree --push-option',
);
const REMOTE_URL = /^(?:(?<scheme>\w+):\/\/)?(?<user>[^/@]*@)?(?<host>[^/:@]+)[:/]/;

/** The credential that is sent to a remote, given by name or URL. */
function credentialFor(remote: string, scope: Scope, ledger: Ledger): string {
  const url = ledger.remotes.get(remote) ?? remote;
  if (hasToken(url)) return url;
  // With none stored, a push can work only through a credential helper, which would read the environment.
  const stored = ledger.gitCredential(scope.directory) || (holdsToken(scope) ? MAYBE_TOKEN : '');
  const parts = /[:@]/.test(url) ? REMOTE_URL.exec(url)?.groups : undefined;
  if (!parts) return remote === 'heroku' ? '' : stored;
  const { scheme = 'ssh', user, host = '' } = parts;
  if (!scheme.startsWith('http') || (isKnown(host) && host !== 'github.com')) return '';
  if (!user) return stored;
  // The header that actions/checkout stores is sent even to a URL with credentials of its own.
  const mayBeToken =
    hasToken(ledger.clones.get(scope.directory)) || (!user.includes(OTHER_SECRET) && holdsToken(scope));
  return mayBeToken ? MAYBE_TOKEN : '';
}

export function pushWithGit(scope: Scope, ledger: Ledger, reason: string, remote = 'origin'): void {
  ledger.pushesWithGit = true;
  ledger.use(uses('contents:write', reason), credentialFor(remote, scope, ledger));
}

function push(command: Command, ledger: Ledger, remote: string | undefined): void {
  const line = command.args.join(' ');
  const reason = /--tags\b|refs\/tags/.test(line) ? 'pushing tags' : 'pushing changes';
  pushWithGit(command, ledger, reason, hasToken(line) ? line : remote);
}

function clone({ args, directory }: Command, ledger: Ledger, url: string, folder: string | undefined): void {
  ledger.use(uses('contents:read?', 'fetching from the repository'), args.join(' '));
  const credential = hasToken(url) ? url : url.includes('@') ? OTHER_SECRET : '';
  ledger.clones.set(posix.join(directory, folder ?? posix.basename(url, '.git')), credential);
}

function configure({ args }: Command, ledger: Ledger, key: string, value: string): void {
  const line = args.join(' ');
  const remote = /^remote\.(.+)\.(push)?url$/.exec(key)?.[1];
  if (/^user\.(name|email)$/.test(key)) ledger.commitsWithGit = true;
  else if (remote && value) ledger.remotes.set(remote, value);
  else if (/unset.*extraheader/i.test(line)) ledger.clones.clear();
  else if (hasToken(line)) ledger.gitFallback = line;
}

export const git: CommandRule = (given, ledger) => {
  const { args } = given;
  const [subcommand = '', first, second, third] = operandsOf(args, GIT_VALUES);
  const folders = optionValues(args.slice(0, args.indexOf(subcommand)), '-C');
  const command = { ...given, directory: posix.join(given.directory, ...folders) };

  switch (subcommand) {
    case 'push':
      return push(command, ledger, first);
    case 'subtree':
    case 'lfs':
      return first === 'push' ? push(command, ledger, second) : undefined;
    case 'submodule':
      if (/\bgit push\b/.test(args.join(' '))) push(command, ledger, undefined);
      return;
    case 'fetch':
    case 'pull':
    case 'ls-remote': {
      const credential = credentialFor(first ?? 'origin', command, ledger);
      return ledger.use(uses('contents:read?', 'fetching from the repository'), credential);
    }
    case 'clone':
      return clone(command, ledger, first ?? '', second);
    case 'remote':
      if (/^(add|set-url)$/.test(first ?? '') && second && third) ledger.remotes.set(second, third);
      return;
    case 'config':
      return configure(command, ledger, first ?? '', second ?? '');
    case 'commit':
      ledger.commitsWithGit = true;
      return;
    default:
      if (!isKnown(subcommand) && !ledger.pushesWithGit && hasToken(ledger.gitCredential(command.directory))) {
        ledger.unread.push({ at: ledger.at, name: 'a computed git command', unseen: 'file' });
      }
  }
};
