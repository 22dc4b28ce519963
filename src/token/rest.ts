// Which scope a call to GitHub's API needs. The facts are from GitHub's documentation (github/docs, CC-BY-4.0).
import { lookUp } from '../collections.js';
import { lazy } from '../lazy.js';
import { isKnownButSecrets } from '../value/credentials.js';
import { cut, headOf, outlineOf, split } from '../value/text.js';
import { joined } from '../value/value.js';
import type { Value } from '../value/value.js';
import { partsOfUrl } from './commands/url.js';
import { draftChanceIn, draftRead } from './drafts.js';
import { read, uses, write } from './need.js';
import type { Access, Use, UseScope } from './need.js';
import { REPOSITORY } from './values.js';

const restMethods = lazy(() => require('./rest-methods.generated.json') as Record<string, string>);

/**
 * - `reaction`: documented as needing `issues`, and reported to need `pull-requests` on a pull request;
 * - `commit-comment`: documented as needing `contents: read`, and reported to need write;
 * - `none`: it needs no grant, or none will do.
 */
type Route = [
  route: RegExp,
  scope: UseScope | 'reaction' | 'commit-comment' | 'none',
  subject: string,
  /** A second scope, which GitHub's table of permissions leaves out. */
  also?: Access,
];

/** Patterns for `VERB /path` below `/repos/OWNER/REPO`, the first match deciding. Reading needs read, all else write. */
const ROUTES: Route[] = [
  [/^POST \/actions\/runs\/[^/]+\/(pending_deployments|deployment_protection_rule)$/, 'deployments', 'deployments'],
  [/ \/actions\/(secrets|variables|runners|permissions|organization-\w+)\b/, 'none', ''],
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
  [/^PUT \/pulls\/[^/]+\/merge(-async)?$/, 'contents', 'merging pull requests'],
  [
    /^PUT \/pulls\/[^/]+\/update-branch$/,
    'pull-requests',
    'updating pull request branches',
    write('contents', 'likely'),
  ],
  [/^POST \/pulls$/, 'pull-requests', 'opening pull requests', read('contents', 'likely')],
  // Asked for as a diff or a patch, it reads the repository's files.
  [/^GET \/pulls\/(?!comments$)[^/]+$/, 'pull-requests', 'pull requests', read('contents', 'likely')],
  [/ \/pulls\/.*\b(reviews|requested_reviewers)\b/, 'pull-requests', 'pull request reviews'],
  [/ \/pulls\b| \/commits\/.+\/pulls$/, 'pull-requests', 'pull requests'],
  [/^POST \/issues$/, 'issues', 'opening issues'],
  [/^GET \/issues(\/events)?$| \/issues\/.*\/(sub_issues?|dependencies|parent|pin)\b/, 'issues', 'issues'],
  [/ \/issues\/.*\breactions\b/, 'reaction', 'reactions'],
  [/ \/issues\/(.*\/)?comments\b/, 'conversation', 'comments'],
  [/^POST \/issues\/.*\blabels\b/, 'conversation', 'adding labels'],
  [/ \/issues\/.*\blabels\b/, 'conversation', 'labels'],
  [/ \/issues\//, 'conversation', 'issues and pull requests'],
  [/ \/(labels|assignees)\b/, 'tracker', 'labels'],
  [/ \/milestones\b/, 'tracker', 'milestones'],
  [/^GET \/(comments\b|commits\/.+\/comments$)/, 'none', ''],
  [/^POST \/commits\/.+\/comments$/, 'commit-comment', 'commit comments'],
  [/ \/(comments\b|commits\/.+\/comments$)/, 'contents', 'commit comments'],
  [/^POST \/dispatches$/, 'contents', 'sending repository dispatches'],
  [/^POST \/releases\/generate-notes$/, 'contents', 'generating release notes'],
  [/^POST \/releases\/.*\bassets$/, 'contents', 'uploading release assets'],
  [/ \/releases\b/, 'contents', 'releases'],
  [/ \/branches\/.+\/protection\b/, 'none', ''],
  [/ \/git\/(refs?|matching-refs|tags)\b| \/branches\b/, 'contents', 'branches and tags'],
  [
    / \/(git|contents|commits|compare|merges|merge-upstream|readme|tarball|zipball|activity|codeowners|community|dependency-graph)\b/,
    'contents',
    'repository contents',
  ],
  // Metadata needs no grant, and no grant gives the token administration.
  [
    / \/(collaborators|hooks|keys|forks|topics|rules|rulesets|environments|invitations|transfer|generate)\b/,
    'none',
    '',
  ],
  [/^GET \/(tags|contributors|languages|license|stargazers|subscribers|stats|events|teams)\b|^\w+ $/, 'none', ''],
];

/** Neither the latest release nor one that is looked up by its tag is ever a draft. */
const MAY_READ_DRAFT = /^GET \/releases\b(?!\/(latest$|tags\/))/;

/** Routes below an organisation or a user. */
const OWNER_ROUTES: Route[] = [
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

function routeUses(verb: string, [, scope, subject, also]: Route): Use[] {
  const access = verb === 'GET' ? read : write;
  const reason = describe(verb, subject);
  switch (scope) {
    case 'none':
      return [];
    case 'commit-comment':
      return uses(reason, read('contents'), write('contents', 'likely'));
    case 'reaction':
      return uses(reason, access('issues', 'likely'), access('conversation', 'likely'), access('tracker'));
    default:
      return uses(reason, access(scope), ...(also ? [also] : []));
  }
}

/** `segments` are those after `/repos`. */
function repositoryUses(verb: string, segments: Value[], byId: boolean): Use[] | undefined {
  // One variable may hold both owner and repository, so that reading is tried first.
  const readings = byId ? [1] : isKnownButSecrets(segments[0] ?? '') ? [2] : [1, 2];
  for (const skipped of readings) {
    const line = `${verb} ${['', ...segments.slice(skipped).map(outlineOf)].join('/')}`;
    const route = ROUTES.find(([pattern]) => pattern.test(line));
    if (!route) continue;
    if (!MAY_READ_DRAFT.test(line)) return routeUses(verb, route);
    return [...routeUses(verb, route), draftRead(draftChanceIn(joined(segments.slice(0, skipped), '/')))];
  }
  // What else can be read is metadata, or is closed to the token.
  return verb === 'GET' && isKnownButSecrets(segments[2] ?? '') ? [] : undefined;
}

/** Undefined if the request cannot be told from its text. `url` may leave out the host. */
export function restUses(method: string, url: Value): Use[] | undefined {
  const verb = method.toUpperCase().replace('HEAD', 'GET');
  if (!/^(GET|POST|PUT|PATCH|DELETE)$/.test(verb)) return undefined;
  const withQuery = /^https?:/.test(headOf(url)) ? partsOfUrl(url).path : url;
  const path = cut(withQuery, /\{?[?#]/)?.[0] ?? withQuery;
  const all = split(path, '/').filter(Boolean);
  const [area = '', ...segments] = all[0] === 'api' && all[1] === 'v3' ? all.slice(2) : all;

  if (area === 'repos' || area === 'repositories') return repositoryUses(verb, segments, area === 'repositories');
  if (area === 'orgs' || area === 'user' || area === 'users') {
    const route = OWNER_ROUTES.find(([pattern]) => pattern.test(outlineOf(path)));
    return route ? routeUses(verb, route) : [];
  }
  if (area === 'markdown') return uses('rendering Markdown', read('contents'));
  if (area === 'search' && segments[0] === 'issues') {
    return uses('searching issues and pull requests', read('issues', 'likely'), read('pull-requests', 'likely'));
  }
  return isKnownButSecrets(area) ? [] : undefined;
}

/** The uses of an Octokit method such as `issues.createComment`. Undefined if it is not one about a repository. */
export function methodUses(name: string): Use[] | undefined {
  const route = lookUp(restMethods(), name);
  if (route) return restUses(...(route.replace('{owner}/{repo}', REPOSITORY).split(' ') as [string, string]));
  if (/^packages\.(get|list|delete|restore)\w*Package/.test(name))
    return restUses(/^packages\.(get|list)/.test(name) ? 'GET' : 'DELETE', '/user/packages');
  return name === 'search.issuesAndPullRequests' ? restUses('GET', '/search/issues') : undefined;
}

/** What a request that creates or updates a release also needs, going by the text that holds its fields. */
export function announcementUses(fields: string): Use[] {
  return fields.includes('discussion_category_name')
    ? uses('opening a release discussion', write('discussions', 'likely'))
    : [];
}
