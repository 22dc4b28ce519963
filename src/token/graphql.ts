import { read, uses, write } from './need.js';
import type { Use, UseScope } from './need.js';

/** By the mutation's name, the first match deciding. */
const MUTATIONS: [name: RegExp, uses: Use[]][] = [
  [/Discussion/, uses('updating discussions', write('discussions'))],
  [
    /^(mergePullRequest|\w+PullRequestAutoMerge|\w+queuePullRequest|updatePullRequestBranch|revertPullRequest)$/,
    uses('merging pull requests', write('contents'), write('pull-requests')),
  ],
  [/PullRequest|Review/, uses('updating pull requests', write('pull-requests'))],
  [/^(addComment|\w+IssueComment|(un)?minimizeComment|\w+Reaction)$/, uses('updating comments', write('conversation'))],
  [/Labelable|Assignable|Lockable/, uses('updating issues and pull requests', write('conversation'))],
  [/Label$/, uses('updating labels', write('tracker'))],
  [/Issue|BlockedBy/, uses('updating issues', write('issues'))],
  [/^(createCommitOnBranch|\w+Refs?|mergeBranch|createLinkedBranch)$/, uses('updating branches', write('contents'))],
  [/Check(Run|Suite)/, uses('updating checks', write('checks'))],
  [/Deployment/, uses('updating deployments', write('deployments'))],
  [/PackageVersion/, uses('deleting packages', write('packages'))],
  // No grant gives the token access to projects.
  [/ProjectV2/, []],
];

const FIELDS: [field: RegExp, scope: UseScope][] = [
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
      uses('a GraphQL query', read(scope, 'likely')),
    );
  }
  const names = [...document.matchAll(/(\w+)\s*\(\s*input\s*:/g)].map((match) => match[1] ?? '');
  const found = names.map((name) => MUTATIONS.find(([pattern]) => pattern.test(name)));
  if (found.length === 0 || found.includes(undefined)) return undefined;
  return found.flatMap((mutation) => mutation?.[1] ?? []);
}
