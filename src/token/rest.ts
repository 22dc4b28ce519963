// Which scope a call to GitHub's API needs. The facts are from GitHub's documentation (github/docs, CC-BY-4.0).
import { lookUp } from '../collections.js';
import { CONVERSATION, EITHER_TRACKER, uses } from './need.js';
import type { Use } from './need.js';
import restMethods from './rest-methods.generated.json';
import { isKnown } from './text.js';

/** Documented as needing `issues`, and reported to need `pull-requests` on a pull request. */
const REACTION = 'reaction';

/** Patterns for `VERB /path` below `/repos/OWNER/REPO`, the first match deciding. Reading needs read, all else write. */
const ROUTES: [route: RegExp, scope: string, subject: string][] = [
  [/^POST \/actions\/runs\/[^/]+\/(pending_deployments|deployment_protection_rule)$/, 'deployments', 'deployments'],
  [/ \/actions\/(secrets|variables|runners|permissions|organization-\w+)\b/, '', ''],
  [/^POST \/actions\/workflows\/[^/]+\/dispatches/, 'actions', 'starting workflows'],
  [/ \/actions\/caches?\b/, 'actions', 'caches'],
  [/ \/actions\/(.*\/)?artifacts\b/, 'actions', 'artifacts'],
  [/ \/actions\b|^GET \/environments\b/, 'actions', 'workflow runs'],
  [/ \/attestations\b/, 'attestations', 'attestations'],
  [/ \/(commits\/.+\/)?check-(runs|suites)\b/, 'checks', 'checks'],
  [/ \/statuses\b| \/commits\/.+\/status(es)?$/, 'statuses', 'commit statuses'],
  [/ \/code-quality\b/, 'code-quality', 'code quality findings'],
  [/ \/code-scanning\/(codeql\/|.*\/autofix\/commits)/, 'contents', 'code scanning databases'],
  [/ \/code-scanning\b/, 'security-events', 'code scanning results'],
  [/^GET \/dependabot\/alerts\b/, 'vulnerability-alerts', 'Dependabot alerts'],
  [/ \/deployments\b/, 'deployments', 'deployments'],
  [/ \/pages\b/, 'pages', 'the Pages site'],
  [/^PUT \/pulls\/[^/]+\/merge$/, 'contents', 'merging pull requests'],
  [/^POST \/pulls$/, 'pull-requests', 'opening pull requests'],
  [/ \/pulls\/.*\b(reviews|requested_reviewers)\b/, 'pull-requests', 'pull request reviews'],
  [/ \/pulls\b| \/commits\/.+\/pulls$/, 'pull-requests', 'pull requests'],
  [/^POST \/issues$/, 'issues', 'opening issues'],
  [/^GET \/issues(\/events)?$| \/issues\/.*\/(sub_issues?|dependencies|parent|pin)\b/, 'issues', 'issues'],
  [/ \/issues\/.*\breactions\b/, REACTION, 'reactions'],
  [/ \/issues\/(.*\/)?comments\b/, CONVERSATION, 'comments'],
  [/ \/issues\/.*\blabels\b/, CONVERSATION, 'labels'],
  [/ \/issues\//, CONVERSATION, 'issues and pull requests'],
  [/ \/(labels|assignees)\b/, EITHER_TRACKER, 'labels'],
  [/ \/milestones\b/, EITHER_TRACKER, 'milestones'],
  [/^GET \/(comments\b|commits\/.+\/comments$)/, '', ''],
  [/ \/(comments\b|commits\/.+\/comments$)/, 'contents', 'commit comments'],
  [/^POST \/dispatches$/, 'contents', 'sending repository dispatches'],
  [/^POST \/releases\/generate-notes$/, 'contents', 'generating release notes'],
  [/ \/releases\b/, 'contents', 'releases'],
  [/ \/branches\/.+\/protection\b/, '', ''],
  [/ \/git\/(refs?|matching-refs|tags)\b| \/branches\b/, 'contents', 'branches and tags'],
  [
    / \/(git|contents|commits|compare|merges|merge-upstream|readme|tarball|zipball|activity|codeowners|community|dependency-graph)\b/,
    'contents',
    'repository contents',
  ],
  // Metadata needs no grant, and no grant gives the token administration.
  [
    /^GET |^\w+ $| \/(collaborators|hooks|keys|forks|topics|rulesets|environments|invitations|transfer|generate)\b/,
    '',
    '',
  ],
];

function describe(verb: string, subject: string): string {
  if (/^\w+ing /.test(subject)) return subject;
  return `${verb === 'GET' ? 'reading' : verb === 'DELETE' ? 'deleting' : verb === 'POST' && !/runs|issues|requests|contents/.test(subject) ? 'creating' : 'updating'} ${subject}`;
}

/** Undefined if the request cannot be told from its text. `url` may leave out the host. */
export function restUses(method: string, url: string): Use[] | undefined {
  const verb = method.toUpperCase().replace('HEAD', 'GET');
  const path = `/${url.replace(/^https?:\/\/[^/]*(\/api\/v3)?|\{?[?#].*$/gs, '').replace(/^\/+|\/+$/g, '')}`;
  if (!/^(GET|POST|PUT|PATCH|DELETE)$/.test(verb)) return undefined;
  if (/^\/(orgs|users?)\/.*packages\b/.test(path))
    return uses(`packages:${verb === 'GET' ? 'read' : 'write'}`, describe(verb, 'packages'));
  if (/^\/orgs\/.*\/artifacts\//.test(path))
    return uses(`artifact-metadata:${verb === 'GET' ? 'read' : 'write'}`, 'artifact metadata');
  if (path === '/search/issues') return uses('issues:read? pull-requests:read?', 'searching issues and pull requests');
  if (!/^\/repos(itories)?\//.test(path)) return isKnown(path.split('/')[1] ?? '') ? [] : undefined;

  // One variable may hold both owner and repository, so both readings are tried.
  const segments = path.split('/').slice(2);
  const readings = isKnown(segments[0] ?? '') && path.startsWith('/repos/') ? [2] : [1, 2];
  const routes = readings.map(
    (skipped) =>
      `${verb} ${segments
        .slice(skipped)
        .map((segment) => `/${segment}`)
        .join('')}`,
  );
  const [, scope, subject = ''] = ROUTES.find(([pattern]) => routes.some((route) => pattern.test(route))) ?? [];
  if (scope === undefined) return undefined;
  const level = verb === 'GET' ? 'read' : 'write';
  const spec =
    scope === REACTION ? `issues:${level}? ${CONVERSATION}:${level}? ${EITHER_TRACKER}:${level}` : `${scope}:${level}`;
  return uses(spec, describe(verb, subject));
}

/** The uses of an Octokit method such as `issues.createComment`. Undefined if it is not one about a repository. */
export function methodUses(name: string): Use[] | undefined {
  const route = lookUp(restMethods as Record<string, string>, name);
  if (route) return restUses(...(route.split(' ') as [string, string]));
  if (name.startsWith('packages.'))
    return restUses(/^packages\.(get|list)/.test(name) ? 'GET' : 'DELETE', '/user/packages');
  return name === 'search.issuesAndPullRequests' ? restUses('GET', '/search/issues') : undefined;
}
