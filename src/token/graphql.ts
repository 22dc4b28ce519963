import { draftRead } from './drafts.js';
import { read, uses, write } from './need.js';
import type { Use, UseScope } from './need.js';

/** By the mutation's name, the first match deciding. */
const MUTATIONS: [name: RegExp, uses: Use[]][] = [
  // No grant gives the token access to projects.
  [/ProjectV2/, []],
  [/Discussion|Upvote/, uses('updating discussions', write('discussions'))],
  [
    /^(mergePullRequest|\w+PullRequestAutoMerge|\w+queuePullRequest|updatePullRequestBranch|revertPullRequest)$/,
    uses('merging pull requests', write('contents'), write('pull-requests')),
  ],
  // GitHub refuses these to a token that cannot push, though they change no file.
  [/^(un)?resolveReviewThread$/, uses('resolving review threads', write('contents', 'likely'), write('pull-requests'))],
  [
    /^(markPullRequestReadyForReview|convertPullRequestToDraft)$/,
    uses('changing whether pull requests are drafts', write('contents', 'likely'), write('pull-requests')),
  ],
  [/^createPullRequest$/, uses('opening pull requests', read('contents', 'likely'), write('pull-requests'))],
  [/LinkedBranch$/, uses('linking branches to issues', write('contents'), write('issues', 'likely'))],
  [/CloseIssueReferences$/, uses('linking pull requests to issues', write('issues'), write('pull-requests', 'likely'))],
  [/PullRequest|Review|FileAsViewed/, uses('updating pull requests', write('pull-requests'))],
  [/^(addComment|\w+IssueComment|(un)?minimizeComment|\w+Reaction)$/, uses('updating comments', write('conversation'))],
  [/Labelable|Assignable|Lockable/, uses('updating issues and pull requests', write('conversation'))],
  [/Label$/, uses('updating labels', write('tracker'))],
  [/Issue|BlockedBy|RelatesTo/, uses('updating issues', write('issues'))],
  [/^(createCommitOnBranch|\w+Refs?|mergeBranch)$/, uses('updating branches', write('contents'))],
  [/Check(Run|Suite)/, uses('updating checks', write('checks'))],
  [/Deployment/, uses('updating deployments', write('deployments'))],
  [/PackageVersion/, uses('deleting packages', write('packages'))],
];

const FIELDS: [field: RegExp, scope: UseScope][] = [
  [/\b(associatedP|p|P)ullRequests?\b|\bsearch\b/, 'pull-requests'],
  [/\b[iI]ssues?\b|\bsearch\b|closingIssuesReferences/, 'issues'],
  [/\b[dD]iscussion(s|Categories)?\b/, 'discussions'],
  [/\b(refs?|releases?|latestRelease|object|(defaultBranch|base|head)Ref|commits?|Commit|mergeCommit)\b/, 'contents'],
  [/\b(statusCheckRollup|[cC]heck(Suite|Run)s?)\b/, 'checks'],
  [/\b(statusCheckRollup|StatusContext)\b|\bstatus\s*\{/, 'statuses'],
  [/\b([wW]orkflowRun|environments?)\b/, 'actions'],
  [/\b[dD]eployments?\b/, 'deployments'],
  [/\bpackages\b/, 'packages'],
  [/\bvulnerabilityAlerts?\b/, 'vulnerability-alerts'],
];

/** Undefined if the text is not a GraphQL document, or holds a mutation that is not known. */
export function graphqlUses(document: string): Use[] | undefined {
  if (!document.includes('{')) return undefined;
  if (!/\bmutation\b/.test(document)) {
    const scopes = FIELDS.filter(([field]) => field.test(document)).map(([, scope]) => scope);
    // Labels and milestones can be read with either scope, which a query for issues or pull requests has already.
    const hasTracker = scopes.includes('issues') || scopes.includes('pull-requests');
    if (!hasTracker && /\b(labels?|milestones?)\b/.test(document)) scopes.push('tracker');
    return [
      ...uses('a GraphQL query', ...scopes.map((scope) => read(scope, 'likely'))),
      ...(/\breleases?\s*\(/.test(document) ? [draftRead('possible')] : []),
    ];
  }
  const names = [...document.matchAll(/(\w+)\s*\(\s*input\s*:/g)].map((match) => match[1] ?? '');
  const found = names.map((name) => MUTATIONS.find(([pattern]) => pattern.test(name)));
  if (found.length === 0 || found.includes(undefined)) return undefined;
  return found.flatMap((mutation) => mutation?.[1] ?? []);
}
