import { posix } from 'node:path';
import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import type { Ledger } from '../ledger.js';
import { uses } from '../need.js';
import { hasToken, isKnown, MAYBE_TOKEN, OTHER_SECRET, tokenIn } from '../text.js';
import type { CommandRule } from './command.js';

const GIT_VALUES = takingValues('-c -C -o -b -m --branch --depth --origin --git-dir --work-tree --push-option');

/** The credential that is sent to a remote, given by name or URL. */
function credentialFor(remote: string, directory: string, ledger: Ledger): string {
  const url = ledger.remotes.get(remote) ?? remote;
  const stored = ledger.gitCredential(directory);
  if (hasToken(url)) return url;
  const host = /^(?:(\w+):\/\/)?(?:[^/@]*@)?([^/:@]+)[:/]/.exec(/[:@]/.test(url) ? url : '');
  if (!host) return remote === 'heroku' ? '' : stored;
  if (!/^https?$/.test(host[1] ?? '') || (isKnown(host[2] ?? '') && host[2] !== 'github.com')) return '';
  // The header that actions/checkout stores is sent even to a URL with credentials of its own.
  if (!url.includes('@')) return stored;
  return hasToken(ledger.clones.get(directory)) ? MAYBE_TOKEN : '';
}

export function pushWithGit(ledger: Ledger, directory: string, reason: string, remote = 'origin'): void {
  ledger.pushesWithGit = true;
  ledger.use(uses('contents:write', reason), credentialFor(remote, directory, ledger));
}

export const git: CommandRule = ({ args, directory: start }, ledger) => {
  const [subcommand, ...operands] = operandsOf(args, GIT_VALUES);
  const directory = posix.join(start, ...optionValues(args.slice(0, args.indexOf(subcommand ?? '')), '-C'));
  const [first = 'origin', second = '', third = ''] = operands;
  const line = args.join(' ');

  if (subcommand === 'push' || (subcommand === 'subtree' && first === 'push')) {
    const reason = args.includes('--tags') || /refs\/tags/.test(line) ? 'pushing tags' : 'pushing changes';
    if (hasToken(line)) ledger.gitFallback ||= line;
    pushWithGit(ledger, directory, reason, subcommand === 'push' ? first : second);
  } else if (/^(fetch|pull|ls-remote|clone|submodule)$/.test(subcommand ?? '')) {
    ledger.use(
      uses('contents:read?', 'fetching from the repository'),
      subcommand === 'clone' ? line : credentialFor(first, directory, ledger),
    );
    const credential = hasToken(first) ? first : first.includes('@') ? OTHER_SECRET : '';
    if (subcommand === 'clone')
      ledger.clones.set(posix.join(directory, second || posix.basename(first, '.git')), credential);
  } else if (subcommand === 'remote' && /^(add|set-url)$/.test(first)) ledger.remotes.set(second, third);
  else if (subcommand === 'commit' || (subcommand === 'config' && /^user\.(name|email)$/.test(first)))
    ledger.commitsWithGit = true;
  else if (subcommand === 'config' && /--unset.*extraheader/.test(line)) ledger.clones.clear();
  else if (subcommand === 'config' && tokenIn(line) !== 'no') ledger.gitFallback = line;
};
