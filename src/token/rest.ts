// Which scope a call to GitHub's API needs. The facts are from GitHub's documentation (github/docs, CC-BY-4.0).
import { lookUp } from '../collections.js';
import { CONVERSATION, EITHER_TRACKER, uses } from './need.js';
import type { Use } from './need.js';
import restMethods from './rest-methods.generated.json';
import { isKnown } from './text.js';

/** Documented as needing `issues`, and reported to need `pull-requests` on a pull request. */
const REACTION = 'reaction';
/** Documented as needing `contents: read`, and reported to need write. */
const COMMIT_COMMENT = 'commit comment';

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
  [/^POST \/issues\/.*\blabels\b/, CONVERSATION, 'adding labels'],
  [/ \/issues\/.*\blabels\b/, CONVERSATION, 'labels'],
  [/ \/issues\//, CONVERSATION, 'issues and pull requests'],
  [/ \/(labels|assignees)\b/, EITHER_TRACKER, 'labels'],
  [/ \/milestones\b/, EITHER_TRACKER, 'milestones'],
  [/^GET \/(comments\b|commits\/.+\/comments$)/, '', ''],
  [/^POST \/commits\/.+\/comments$/, COMMIT_COMMENT, 'commit comments'],
  [/ \/(comments\b|commits\/.+\/comments$)/, 'contents', 'commit comments'],
  [/^POST \/dispatches$/, 'contents', 'sending repository dispatches'],
  [/^POST \/releases\/generate-notes$/, 'contents', 'generating release notes'],
  [/^POST \/releases\/.*\bassets$/, 'contents', 'uploading release assets'],
  [/ \/releases\b/, 'contents', 'releases'],
  [/ \/branches\/.+\/protection\b/, '', ''],
  [/ \/git\/(refs?|matching-refs|tags)\b| \/branches\b/, 'contents', 'branches and tags'],
  [
    / \/(git|contents|commits|compare|merges|merge-upstream|readme|tarball|zipball|activity|codeowners|community|dependency-graph)\b/,
    'contents',
    'repository contents',
  ],
  // Metadata needs no grant, and no grant gives the token administration.
  [/ \/(collaborators|hooks|keys|forks|topics|rules|rulesets|environments|invitations|transfer|generate)\b/, '', ''],
  [/^GET \/(tags|contributors|languages|license|stargazers|subscribers|stats|events|teams)\b|^\w+ $/, '', ''],
];

/** Routes below an organisation or a user. */
const OWNER_ROUTES: [route: RegExp, scope: string, subject: string][] = [
  [/\/packages\b/, 'packages', 'packages'],
  [/\/artifacts\//, 'artifact-metadata', 'artifact metadata'],
  [/\/attestations\b/, 'attestations', 'attestations'],
  [/\/code-scanning\/alerts$/, 'security-events', 'code scanning results'],
  [/\/dependabot\/alerts$/, 'vulnerability-alerts', 'Dependabot alerts'],
];

function describe(verb: string, subject: string): string {
  if (/^\w+ing /.test(subject)) return subject;
  if (verb === 'GET') return `reading ${subject}`;
  if (verb === 'DELETE') return `deleting ${subject}`;
  const creates = verb === 'POST' && !/runs|issues|requests|contents/.test(subject);
  return `${creates ? 'creating' : 'updating'} ${subject}`;
}

function routeUses(verb: string, scope: string, subject: string): Use[] {
  const level = verb === 'GET' ? 'read' : 'write';
  const reason = describe(verb, subject);
  if (scope === COMMIT_COMMENT) return uses('contents:read contents:write?', reason);
  if (scope === REACTION) return uses(`issues:${level}? ${CONVERSATION}:${level}? ${EITHER_TRACKER}:${level}`, reason);
  return uses(`${scope}:${level}`, reason);
}

/** `segments` are those after `/repos`. */
function repositoryUses(verb: string, segments: string[], byId: boolean): Use[] | undefined {
  // One variable may hold both owner and repository, so that reading is tried first.
  const readings = byId ? [1] : isKnown(segments[0] ?? '') ? [2] : [1, 2];
  for (const skipped of readings) {
    const route = `${verb} ${['', ...segments.slice(skipped)].join('/')}`;
    const [, scope, subject = ''] = ROUTES.find(([pattern]) => pattern.test(route)) ?? [];
    if (scope !== undefined) return routeUses(verb, scope, subject);
  }
  // What else can be read is metadata, or is closed to the token.
  return verb === 'GET' && isKnown(segments[2] ?? '') ? [] : undefined;
}

/** Undefined if the request cannot be told from its text. `url` may leave out the host. */
export function restUses(method: string, url: string): Use[] | undefined {
  const verb = method.toUpperCase().replace('HEAD', 'GET');
  if (!/^(GET|POST|PUT|PATCH|DELETE)$/.test(verb)) return undefined;
  const path = url.replace(/^https?:\/\/[^/]*(\/api\/v3)?/, '').replace(/\{?[?#].*$/s, '');
  const [area = '', ...segments] = path.split('/').filter(Boolean);

  if (area === 'repos' || area === 'repositories') return repositoryUses(verb, segments, area === 'repositories');
  if (/^(orgs|users?)$/.test(area)) {
    const [, scope, subject = ''] = OWNER_ROUTES.find(([pattern]) => pattern.test(path)) ?? [];
    return scope ? routeUses(verb, scope, subject) : [];
  }
  if (area === 'markdown') return uses('contents:read', 'rendering Markdown');
  if (area === 'search' && segments[0] === 'issues') {
    return uses('issues:read? pull-requests:read?', 'searching issues and pull requests');
  }
  return isKnown(area) ? [] : undefined;
}

/** The uses of an Octokit method such as `issues.createComment`. Undefined if it is not one about a repository. */
export function methodUses(name: string): Use[] | undefined {
  const route = lookUp(restMethods as Record<string, string>, name);
  if (route) return restUses(...(route.split(' ') as [string, string]));
  if (name.startsWith('packages.'))
    return restUses(/^packages\.(get|list)/.test(name) ? 'GET' : 'DELETE', '/user/packages');
  return name === 'search.issuesAndPullRequests' ? restUses('GET', '/search/issues') : undefined;
}
