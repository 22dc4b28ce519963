import { CONVERSATION, EITHER_TRACKER, uses } from './need.js';
import type { Use } from './need.js';

/** By the mutation's name, the first match deciding. */
const MUTATIONS: [name: RegExp, spec: string, reason: string][] = [
  [/Discussion/, 'discussions:write', 'updating discussions'],
  [
    /^(mergePullRequest|\w+PullRequestAutoMerge|\w+queuePullRequest|updatePullRequestBranch|revertPullRequest)$/,
    'contents:write pull-requests:write',
    'merging pull requests',
  ],
  [/PullRequest|Review/, 'pull-requests:write', 'updating pull requests'],
  [/^(addComment|\w+IssueComment|(un)?minimizeComment|\w+Reaction)$/, `${CONVERSATION}:write`, 'updating comments'],
  [/Labelable|Assignable|Lockable/, `${CONVERSATION}:write`, 'updating issues and pull requests'],
  [/Label$/, `${EITHER_TRACKER}:write`, 'updating labels'],
  [/Issue|BlockedBy/, 'issues:write', 'updating issues'],
  [/^(createCommitOnBranch|\w+Refs?|mergeBranch|createLinkedBranch)$/, 'contents:write', 'updating branches'],
  [/Check(Run|Suite)/, 'checks:write', 'updating checks'],
  [/Deployment/, 'deployments:write', 'updating deployments'],
  [/PackageVersion/, 'packages:write', 'deleting packages'],
  // No grant gives the token access to projects.
  [/ProjectV2/, '', ''],
];

const FIELDS: [field: RegExp, scope: string][] = [
  [/\b(associatedP|p|P)ullRequests?\b|\bsearch\b/, 'pull-requests'],
  [/\b[iI]ssues?\b|\bsearch\b|closingIssuesReferences/, 'issues'],
  [/\b[dD]iscussion(s|Categories)?\b/, 'discussions'],
  [/\b(refs?|releases?|latestRelease|object|defaultBranchRef|commits?)\b/, 'contents'],
];

/** Undefined if the text is not a GraphQL document, or holds a mutation that is not known. */
export function graphqlUses(document: string): Use[] | undefined {
  if (!document.includes('{')) return undefined;
  if (!/\bmutation\b/.test(document)) {
    return FIELDS.filter(([field]) => field.test(document)).flatMap(([, scope]) =>
      uses(`${scope}:read?`, 'a GraphQL query'),
    );
  }
  const names = [...document.matchAll(/(\w+)\s*\(\s*input\s*:/g)].map((match) => match[1] ?? '');
  const found = names.map((name) => MUTATIONS.find(([pattern]) => pattern.test(name)));
  if (found.length === 0 || found.includes(undefined)) return undefined;
  return found.flatMap((mutation) => (mutation ? uses(mutation[1], mutation[2]) : []));
}
