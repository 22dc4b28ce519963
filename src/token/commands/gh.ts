import { posix } from 'node:path';
import { operandsOf, optionValues, takingValues } from '../../programs/arguments.js';
import { hasToken } from '../../value/credentials.js';
import { hasOrigin } from '../../value/flow.js';
import { dropHead, headOf, outlineOf } from '../../value/text.js';
import { isKnown, joined, UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { draftChanceIn, draftRead } from '../drafts.js';
import { locate } from '../following.js';
import type { Ledger } from '../ledger.js';
import { read, uses, write } from '../need.js';
import type { Use } from '../need.js';
import { firstSet } from '../scope.js';
import { described, named } from '../subject.js';
import type { Command, CommandRule } from './command.js';
import { apiRequest } from './http.js';

/** The first match decides. */
const SUBCOMMANDS: [command: RegExp, uses: Use[]][] = [
  [/^pr (create|new)/, uses('opening pull requests', write('pull-requests'), read('contents'))],
  [/^pr merge/, uses('merging pull requests', write('contents'), write('pull-requests', 'likely'))],
  [
    /^pr (update-branch|revert)/,
    uses('updating pull request branches', write('contents', 'likely'), write('pull-requests')),
  ],
  [
    /^pr close.* (-d|--delete-branch)/,
    uses('closing pull requests and deleting their branches', write('contents'), write('pull-requests')),
  ],
  [/^pr ready/, uses('marking pull requests as ready', write('pull-requests'), write('contents', 'likely'))],
  [/^pr comment/, uses('commenting on pull requests', write('pull-requests'))],
  [/^pr review/, uses('reviewing pull requests', write('pull-requests'))],
  [/^pr edit.* --(add|remove)-label/, uses('labelling pull requests', write('pull-requests'))],
  [/^pr (edit|close|reopen|lock|unlock)/, uses('updating pull requests', write('pull-requests'))],
  [
    // Without --json, view and status ask for the checks too.
    /^pr (checks|.*statusCheckRollup|(view|status)(?!.* --json\b))/,
    uses(
      'reading the checks of pull requests',
      read('pull-requests'),
      read('contents', 'likely'),
      read('checks'),
      read('statuses'),
      read('actions'),
    ),
  ],
  [/^(pr (checkout|co|diff)|co) /, uses('reading pull requests', read('pull-requests'), read('contents'))],
  [
    /^pr (view|status|(list|ls) .*([cC]ommits?|files)\b)/,
    uses('reading pull requests', read('pull-requests'), read('contents', 'likely')),
  ],
  [/^pr (list|ls)/, uses('reading pull requests', read('pull-requests'))],
  [/^discussion (view|list|ls)/, uses('reading discussions', read('discussions'))],
  [/^discussion /, uses('updating discussions', write('discussions'))],
  [/^issue (create|new)/, uses('opening issues', write('issues'))],
  [/^issue comment/, uses('commenting on issues', write('conversation'))],
  [/^issue (edit|close|reopen|lock|unlock)/, uses('updating issues', write('conversation'))],
  [/^issue develop/, uses('creating branches for issues', write('issues'), write('contents'))],
  [/^issue (delete|pin|unpin|transfer)/, uses('updating issues', write('issues'))],
  [/^issue (view|list|ls|status)/, uses('reading issues', read('issues'))],
  [/^label (list|ls)/, uses('reading labels', read('tracker'))],
  [/^label /, uses('updating labels', write('tracker'))],
  [
    /^release .* --discussion-category/,
    uses('creating and announcing releases', write('contents'), write('discussions')),
  ],
  [/^release (create|new)/, uses('creating releases', write('contents'))],
  [/^release upload/, uses('uploading release assets', write('contents'))],
  [/^release (edit|delete)/, uses('updating releases', write('contents'))],
  [/^release verify/, uses('verifying releases', read('contents'), read('attestations', 'likely'))],
  [/^release /, uses('reading releases', read('contents'))],
  [/^workflow run/, uses('starting workflows', write('actions'), read('contents'))],
  [/^(workflow (enable|disable)|run (cancel|rerun|delete))/, uses('managing workflow runs', write('actions'))],
  [/^(actions-)?cache delete/, uses('deleting caches', write('actions'))],
  [/^run watch/, uses('watching workflow runs', read('actions'), read('checks'))],
  [
    /^run view(?!.* --(json|log))/,
    uses('reading runs and their annotations', read('actions'), read('checks', 'likely')),
  ],
  [/^workflow view.* (-y|--yaml)/, uses('reading workflow files', read('actions'), read('contents'))],
  [/^(run|workflow|cache|actions-cache) /, uses('reading workflow runs', read('actions'))],
  [/^attestation /, uses('verifying attestations', read('attestations'))],
  [/^repo sync/, uses('syncing branches', write('contents'))],
  [/^repo (clone|view|read-)|^search (code|commits)/, uses('reading the repository', read('contents'))],
  [
    /^search (issues|prs)/,
    uses('searching issues and pull requests', read('issues', 'likely'), read('pull-requests', 'likely')),
  ],
  // These need no grant, or one that the token cannot be given.
  [
    /^(auth|config|(extension|ext)(?! exec)|alias|version|help|search|repo|secret|variable|project|gist|ruleset|status|browse|org)\b|^ /,
    [],
  ],
];

const API_VALUES = takingValues(
  '-X --method -f -F --field --raw-field -H --header -q --jq -t --template --input --hostname --cache -p --preview',
);

const VALUES = takingValues(
  '-R --repo -b --body -F --body-file -c --comment -t --title -r --reason -m --milestone --add-label --remove-label --add-assignee',
);

/** Fields of `--json` that belong to the other tracker. */
const LINKED_FIELDS: [field: RegExp, uses: Use[]][] = [
  [/\bclosingIssuesReferences\b/, uses('reading linked issues', read('issues', 'likely'))],
  [/\bclosedByPullRequestsReferences\b/, uses('reading linked pull requests', read('pull-requests', 'likely'))],
];

const RELEASE_VALUES = takingValues(
  '-R --repo -p --pattern -D --dir -O --output -A --archive --json -q --jq -t --template',
);

/** Without a tag, `view` and `download` take the latest release, which is never a draft. */
function draftUses(command: Command): Use[] {
  const { args } = command;
  const [, action, tag] = operandsOf(args, RELEASE_VALUES);
  const isList = action === 'list' || action === 'ls';
  const mayBeDraft = isList ? !args.includes('--exclude-drafts') : (action === 'view' || action === 'download') && tag;
  const repository = optionValues(args, '-R', '--repo').at(-1) ?? firstSet(command, 'GH_REPO');
  return mayBeDraft ? [draftRead(draftChanceIn(repository))] : [];
}

function api(command: Command, ledger: Ledger, credential: Value): void {
  const { args, stdin } = command;
  const contentOf = (path: Value): Value => (path === '-' ? stdin : (locate(path, command, ledger)?.text ?? UNKNOWN));
  const fields = optionValues(args, '-f', '-F', '--field', '--raw-field');
  const inputs = optionValues(args, '--input').map(contentOf);
  const field = fields.find((each) => headOf(each).startsWith('query='));
  const query = field && dropHead(field, 'query='.length);
  const document = query && headOf(query).startsWith('@') ? contentOf(dropHead(query, 1)) : query;
  // Fields turn the default method from GET to POST.
  const verb = optionValues(args, '-X', '--method').at(-1) ?? (fields.length + inputs.length > 0 ? 'POST' : 'GET');
  const url = operandsOf(args, API_VALUES)[1] ?? '';
  // GraphQL's other fields are variables, which must not be taken for the document.
  const body = document ?? joined(outlineOf(url).endsWith('graphql') ? inputs : [...inputs, ...fields], ' ');
  apiRequest(ledger, credential, outlineOf(verb).replace(/^=/, ''), url, body);
}

/** `gh issue` accepts a pull request too, but only where one is in play would anybody give it one. */
function issueUses(use: Use, target: Value, { triggers }: Ledger): Use[] {
  if (use.scope !== 'conversation' || hasOrigin(target, 'thread')) return [use];
  const mayBePullRequest = triggers.some((each) => /^(pull_request|issue_comment|workflow_(run|call))/.test(each));
  if (!mayBePullRequest) return [{ ...use, scope: 'issues' }];
  return uses(use.reason, write('issues', 'likely'), write('pull-requests', 'likely'));
}

export const gh: CommandRule = (command, ledger) => {
  const { args, stdin, directory } = command;
  const credential = firstSet(command, 'GH_TOKEN', 'GITHUB_TOKEN') || ledger.logins.gh;
  const [group = '', action = '', target = '', folder] = operandsOf(args, VALUES);
  if (group === 'api') return api(command, ledger, credential);
  if (!isKnown(group) || !isKnown(action))
    return ledger.opaque(described('a computed gh command'), hasToken(credential));

  const line = `${group} ${action} ${args.map(outlineOf).join(' ')}`;
  if (line.startsWith('auth login')) ledger.logins.gh = stdin || credential;
  if (line.startsWith('auth setup-git')) ledger.gitFallback = credential;
  if (line.startsWith('repo clone')) {
    ledger.clones.set(posix.join(directory, outlineOf(folder ?? posix.basename(outlineOf(target)))), '');
  }

  const found = SUBCOMMANDS.find(([pattern]) => pattern.test(line))?.[1];
  if (!found) return ledger.opaque(named(`gh ${group}`), hasToken(credential));
  ledger.use(group === 'issue' ? found.flatMap((use) => issueUses(use, target, ledger)) : found, credential, target);
  if (group === 'release') ledger.use(draftUses(command), credential);
  for (const [field, linked] of LINKED_FIELDS) if (field.test(line)) ledger.use(linked, credential);
};
