import { posix } from 'node:path';
import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import { graphqlUses } from '../graphql.js';
import type { Ledger } from '../ledger.js';
import { CONVERSATION, EITHER_TRACKER, guessFromName, uses } from '../need.js';
import { restUses } from '../rest.js';
import { hasToken, PULL_REQUEST } from '../text.js';
import { firstSet } from './command.js';
import type { CommandRule } from './command.js';

/** The first match decides. */
const SUBCOMMANDS: [command: RegExp, spec: string, reason: string][] = [
  [/^pr create/, 'pull-requests:write contents:read', 'opening pull requests'],
  [/^pr merge/, 'contents:write pull-requests:write?', 'merging pull requests'],
  [/^pr (update-branch|revert)/, 'contents:write? pull-requests:write', 'updating pull request branches'],
  [
    /^pr close.* (-d|--delete-branch)/,
    'contents:write pull-requests:write',
    'closing pull requests and deleting their branches',
  ],
  [/^pr ready/, 'pull-requests:write contents:write?', 'marking pull requests as ready'],
  [/^pr comment/, 'pull-requests:write', 'commenting on pull requests'],
  [/^pr review/, 'pull-requests:write', 'reviewing pull requests'],
  [/^pr edit.* --(add|remove)-label/, 'pull-requests:write', 'labelling pull requests'],
  [/^pr (edit|close|reopen|lock|unlock)/, 'pull-requests:write', 'updating pull requests'],
  [
    /^pr (checks|.*statusCheckRollup)/,
    'pull-requests:read checks:read statuses:read actions:read',
    'reading the checks of pull requests',
  ],
  [/^pr (checkout|diff)/, 'pull-requests:read contents:read', 'reading pull requests'],
  [/^pr (view|list|ls|status)/, 'pull-requests:read', 'reading pull requests'],
  [/^issue (create|new)/, 'issues:write', 'opening issues'],
  [/^issue comment/, `${CONVERSATION}:write`, 'commenting on issues'],
  [/^issue (edit|close|reopen|lock|unlock)/, `${CONVERSATION}:write`, 'updating issues'],
  [/^issue develop/, 'issues:write contents:write', 'creating branches for issues'],
  [/^issue (delete|pin|unpin|transfer)/, 'issues:write', 'updating issues'],
  [/^issue (view|list|ls|status)/, 'issues:read', 'reading issues'],
  [/^label (list|ls)/, `${EITHER_TRACKER}:read`, 'reading labels'],
  [/^label /, `${EITHER_TRACKER}:write`, 'updating labels'],
  [/^release (create|new)/, 'contents:write', 'creating releases'],
  [/^release upload/, 'contents:write', 'uploading release assets'],
  [/^release (edit|delete)/, 'contents:write', 'updating releases'],
  [/^release /, 'contents:read', 'reading releases'],
  [/^workflow run/, 'actions:write contents:read', 'starting workflows'],
  [/^(workflow (enable|disable)|run (cancel|rerun|delete))/, 'actions:write', 'managing workflow runs'],
  [/^cache delete/, 'actions:write', 'deleting caches'],
  [/^run watch/, 'actions:read checks:read', 'watching workflow runs'],
  [/^(run|workflow|cache) /, 'actions:read', 'reading workflow runs'],
  [/^attestation /, 'attestations:read', 'verifying attestations'],
  [/^repo sync/, 'contents:write', 'syncing branches'],
  [/^repo (clone|view)/, 'contents:read', 'reading the repository'],
  [/^search (issues|prs)/, 'issues:read? pull-requests:read?', 'searching issues and pull requests'],
  // These need no grant, or one that the token cannot be given.
  [
    /^(auth|config|extension|ext|alias|version|help|search|repo|secret|variable|project|gist|ruleset|status|browse|org)\b|^ /,
    '',
    '',
  ],
];

const API_VALUES = takingValues(
  '-X --method -f -F --field --raw-field -H --header -q --jq -t --template --input --hostname --cache -p --preview',
);

/** Records a request to GitHub's API, by `gh api`, curl or a script. */
export function apiRequest(ledger: Ledger, credential: string, method: string, url: string, body: string): void {
  const found = /(^|\/)graphql$/.test(url) ? graphqlUses(body) : restUses(method, url);
  const byComment = /issues\/comments\//.test(url) || !url.includes('issues/');
  if (found)
    ledger.use(
      found,
      credential,
      byComment && !body.includes(PULL_REQUEST) ? undefined : url + body.replace(/[^\u2464]/g, ''),
    );
  else if (hasToken(credential))
    ledger.unresolved('it makes an API request that only a run can tell', guessFromName(url));
}

export const gh: CommandRule = (command, ledger) => {
  const { args, stdin } = command;
  const credential = firstSet(command, 'GH_TOKEN', 'GITHUB_TOKEN') || ledger.logins.gh;
  if (args[0] === 'api') {
    const fields = optionValues(args, '-f', '-F', '--field', '--raw-field', '--input');
    // Fields turn the default method from GET to POST.
    const method = optionValues(args, '-X', '--method').at(-1) ?? (fields.length > 0 ? 'POST' : 'GET');
    return apiRequest(
      ledger,
      credential,
      method.replace(/^=/, ''),
      operandsOf(args, API_VALUES)[1] ?? '',
      fields.join(' ') + stdin,
    );
  }
  const [group = '', action = '', target] = operandsOf(
    args,
    takingValues('-R --repo -b --body -F --body-file --add-label --remove-label'),
  );
  const line = `${group} ${action} ${args.join(' ')}`;
  if (line.startsWith('auth login')) ledger.logins.gh = stdin || credential;
  if (line.startsWith('auth setup-git')) ledger.gitFallback = credential;
  if (line.startsWith('repo clone'))
    ledger.clones.set(posix.join(command.directory, args[3] ?? posix.basename(target ?? '')), '');

  const [, spec, reason = ''] = SUBCOMMANDS.find(([pattern]) => pattern.test(line)) ?? [];
  if (spec === undefined) return ledger.opaque(`gh ${group}`, hasToken(credential));
  // `gh issue` accepts a pull request, but a number from elsewhere than the event is surely an issue's.
  const aboutIssue =
    group === 'issue' &&
    !/[\u2464\u2465]/.test(target ?? '') &&
    !ledger.triggers.some((trigger) => /^(pull_request|issue_comment|workflow_)/.test(trigger));
  ledger.use(uses(aboutIssue ? spec.replace(CONVERSATION, 'issues') : spec, reason), credential, target);
};
