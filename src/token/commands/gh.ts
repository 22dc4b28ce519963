import { posix } from 'node:path';
import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import { locate } from '../called-files.js';
import type { Ledger } from '../ledger.js';
import { CONVERSATION, EITHER_TRACKER, uses } from '../need.js';
import { EVENT_ISSUE, hasToken, isKnown, PULL_REQUEST, UNKNOWN } from '../text.js';
import { firstSet } from './command.js';
import type { Command, CommandRule } from './command.js';
import { apiRequest } from './http.js';

/** The first match decides. */
const SUBCOMMANDS: [command: RegExp, spec: string, reason: string][] = [
  [/^pr (create|new)/, 'pull-requests:write contents:read', 'opening pull requests'],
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
  [/^release .* --discussion-category/, 'contents:write discussions:write', 'creating and announcing releases'],
  [/^release (create|new)/, 'contents:write', 'creating releases'],
  [/^release upload/, 'contents:write', 'uploading release assets'],
  [/^release (edit|delete)/, 'contents:write', 'updating releases'],
  [/^release /, 'contents:read', 'reading releases'],
  [/^workflow run/, 'actions:write contents:read', 'starting workflows'],
  [/^(workflow (enable|disable)|run (cancel|rerun|delete))/, 'actions:write', 'managing workflow runs'],
  [/^(actions-)?cache delete/, 'actions:write', 'deleting caches'],
  [/^run watch/, 'actions:read checks:read', 'watching workflow runs'],
  [/^(run|workflow|cache|actions-cache) /, 'actions:read', 'reading workflow runs'],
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

const VALUES = takingValues(
  '-R --repo -b --body -F --body-file -c --comment -t --title -r --reason -m --milestone --add-label --remove-label --add-assignee',
);

function api(command: Command, ledger: Ledger, credential: string): void {
  const { args, stdin } = command;
  const contentOf = (path: string): string => (path === '-' ? stdin : (locate(path, command, ledger)?.text ?? UNKNOWN));
  const fields = optionValues(args, '-f', '-F', '--field', '--raw-field');
  const inputs = optionValues(args, '--input').map(contentOf);
  const query = fields.find((field) => field.startsWith('query='))?.slice('query='.length);
  const document = query?.startsWith('@') ? contentOf(query.slice(1)) : query;
  // Fields turn the default method from GET to POST.
  const method = optionValues(args, '-X', '--method').at(-1) ?? (fields.length + inputs.length > 0 ? 'POST' : 'GET');
  const url = operandsOf(args, API_VALUES)[1] ?? '';
  apiRequest(ledger, credential, method.replace(/^=/, ''), url, document ?? inputs.join(' '));
}

/** `gh issue` accepts a pull request too, but only where one is in play would anybody give it one. */
function issueUses(spec: string, target: string, { triggers }: Ledger): string {
  if (target.includes(PULL_REQUEST) || target.includes(EVENT_ISSUE)) return spec;
  const mayBePullRequest = triggers.some((each) => /^(pull_request|issue_comment|workflow_(run|call))/.test(each));
  const onIssues = spec.replace(CONVERSATION, 'issues');
  return mayBePullRequest && onIssues !== spec ? 'issues:write? pull-requests:write?' : onIssues;
}

export const gh: CommandRule = (command, ledger) => {
  const { args, stdin, directory } = command;
  const credential = firstSet(command, 'GH_TOKEN', 'GITHUB_TOKEN') || ledger.logins.gh;
  const [group = '', action = '', target = '', folder] = operandsOf(args, VALUES);
  if (group === 'api') return api(command, ledger, credential);
  if (!isKnown(group + action)) return ledger.opaque('a computed gh command', hasToken(credential));

  const line = `${group} ${action} ${args.join(' ')}`;
  if (line.startsWith('auth login')) ledger.logins.gh = stdin || credential;
  if (line.startsWith('auth setup-git')) ledger.gitFallback = credential;
  if (line.startsWith('repo clone')) ledger.clones.set(posix.join(directory, folder ?? posix.basename(target)), '');

  const [, spec, reason = ''] = SUBCOMMANDS.find(([pattern]) => pattern.test(line)) ?? [];
  if (spec === undefined) return ledger.opaque(`gh ${group}`, hasToken(credential));
  ledger.use(uses(group === 'issue' ? issueUses(spec, target, ledger) : spec, reason), credential, target);
};
