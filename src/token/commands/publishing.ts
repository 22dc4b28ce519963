// Tools that publish packages, images, sites, releases and reviews.
import { uses } from '../need.js';
import { firstSet } from './command.js';
import type { Command, CommandRule } from './command.js';
import { pushWithGit } from './git.js';
import { configurePackages, installPackages, logInToRegistry } from './registries.js';
import { publishPackage, publishToNpm, pushImage } from './registries.js';

type Tool = [line: RegExp, rule: CommandRule];

const apiToken = (command: Command): string => firstSet(command, 'GH_TOKEN', 'GITHUB_TOKEN');

/** Many tools also take the token as an option, or from a variable of their own. */
const withApiToken =
  (spec: string, reason: string, ...variables: string[]): CommandRule =>
  (command, ledger) =>
    ledger.use(uses(spec, reason), (firstSet(command, ...variables) || apiToken(command)) + command.args.join(' '));

const withGit =
  (reason: string): CommandRule =>
  (command, ledger) => {
    const remote = command.args.find((arg) => /^(\w+:\/\/|git@)/.test(arg));
    pushWithGit(command, ledger, reason, remote);
  };

const all =
  (...rules: CommandRule[]): CommandRule =>
  (command, ledger) =>
    rules.forEach((rule) => rule(command, ledger));

const oidc =
  (spec: string, reason: string): CommandRule =>
  (_, ledger) =>
    ledger.use(uses(spec, reason), '');

const createsReleases = withApiToken('contents:write', 'creating releases');
const mayCreateReleases = withApiToken('contents:write?', 'creating releases');
const pushesPages = withGit('pushing to the gh-pages branch');

const semanticRelease = all(
  createsReleases,
  withApiToken('issues:write? pull-requests:write?', 'commenting on released issues and pull requests'),
  // It tries the checkout's credential before its own token.
  (command, ledger) => ledger.doubting(true, () => pushWithGit(command, ledger, 'pushing release tags')),
  publishToNpm,
);

const IMAGES: Tool[] = [
  [/^(docker|podman|buildah|nerdctl|skopeo|oras|cosign|ko|crane auth|(helm|regctl) registry) login\b/, logInToRegistry],
  [/^(docker|podman|buildah|nerdctl|docker-compose)( \S+)? (push|imagetools create)\b/, pushImage],
  [/^(docker|depot) .*(--push\b|push=true|type=registry)|^docker compose .* push\b/, pushImage],
  [/^(helm|oras|crane|flux|timoni \w+|regctl \w+) (push|copy|cp|tag|attach)\b/, pushImage],
  [/^skopeo (copy|sync)\b|^notation sign\b/, pushImage],
  [/^cosign \w+-blob\b/, oidc('id-token:write?', 'keyless signing')],
  [/^cosign (sign|attest|attach|copy)\b/, all(pushImage, oidc('id-token:write?', 'keyless signing'))],
  [
    /^ko (build|publish|resolve|apply)\b/,
    (command, ledger) =>
      ledger.use(uses('packages:write?', 'pushing container images'), ledger.logins.registry || apiToken(command)),
  ],
];

const PACKAGES: Tool[] = [
  [/^(npm|pnpm|yarn|bun|changeset)( -\S+| (--filter|-F|-w) \S+| npm)* publish\b(?![:-]|.*--dry-run)/, publishToNpm],
  [/^yarn workspaces? .* publish\b(?![:-]|.*--dry-run)/, publishToNpm],
  [/^(npm|pnpm|yarn|bun)( -\S+)* (ci|i|install|add)( |$)|^yarn( --\S+)*$/, installPackages],
  [/^(dotnet|nuget) restore\b|^bundle install\b/, installPackages],
  [/^(deno|jsr) publish\b(?!.*--dry-run)/, oidc('id-token:write?', 'trusted publishing')],
  [/^(uv|poetry|pdm|hatch|dart pub|flutter pub|cargo) publish\b/, oidc('id-token:write??', 'trusted publishing')],
  [/^twine upload\b/, oidc('id-token:write??', 'trusted publishing')],
  [/^(dotnet )?nuget push\b|^gpr push\b/, publishPackage('NUGET_AUTH_TOKEN')],
  [/^(dotnet )?nuget ((add|update) source|sources add|setapikey)\b/i, configurePackages],
  [/^(npm|pnpm|yarn|bundle) (config|set)\b/, configurePackages],
  [/^gem push\b/, publishPackage('GEM_HOST_API_KEY')],
];

const RELEASES: Tool[] = [
  [/^(multi-)?semantic-release\b/, semanticRelease],
  [
    /^goreleaser\b(?! (check|build|healthcheck|-v|--version)|.*(--snapshot|--skip[= -]\S*publish))/,
    all(createsReleases, pushImage, oidc('id-token:write??', 'keyless signing')),
  ],
  [
    /^(release-it|np|beachball publish|nx release(?! publish))( |$)(?!.*--dry-run)/,
    all(withGit('pushing release commits'), mayCreateReleases, publishToNpm),
  ],
  [
    /^lerna (version|publish)\b(?!.*(--no-push|from-package|from-git))/,
    all(withGit('pushing release commits'), mayCreateReleases, publishToNpm),
  ],
  [/^(lerna|nx release) publish\b/, publishToNpm],
  [
    /^(release-please|release-plz|auto (shipit|release))\b/,
    withApiToken('contents:write pull-requests:write?', 'creating releases'),
  ],
  [/^(changelogithub|changelogen gh release|ghr|github-release|hub release (create|edit))\b/, createsReleases],
  [
    /^conventional-github-releaser\b/,
    withApiToken('contents:write', 'creating releases', 'CONVENTIONAL_GITHUB_RELEASER_TOKEN'),
  ],
  [/^cr upload\b/, withApiToken('contents:write', 'creating releases', 'CR_TOKEN')],
  [/^jreleaser (full-)?release\b/, withApiToken('contents:write', 'creating releases', 'JRELEASER_GITHUB_TOKEN')],
  [/^electron-(builder .*(-p|--publish)[= ](always|onTag)|forge publish)/, createsReleases],
  [/^(changeset version|git[- ]cliff)\b/, withApiToken('contents:read? pull-requests:read?', 'writing changelogs')],
  [/^rake release( |$|\[)|^(cargo release|bumpp|tbump)\b(?!.*--no-push)/, withGit('pushing release tags')],
  [/^(changelogen|cr index) .*--push\b/, withGit('pushing release commits')],
];

const SITES: Tool[] = [
  [/^(mkdocs gh-deploy|gh-pages|quarto publish gh-pages|storybook-to-ghpages|angular-cli-ghpages|ngh)\b/, pushesPages],
  [/^(mike|ghp-import) (.* )?(--push|-[a-z]*p[a-z]*)\b|^Rscript .*pkgdown::deploy_to_branch/, pushesPages],
  [
    /^docusaurus deploy\b/,
    all(pushesPages, (command, ledger) =>
      ledger.use(uses('contents:write?', 'pushing to the gh-pages branch'), firstSet(command, 'GIT_PASS', 'GIT_USER')),
    ),
  ],
];

const REVIEWS: Tool[] = [
  [/^hub pull-request\b/, withApiToken('contents:read pull-requests:write', 'opening pull requests')],
  [
    /^reviewdog .*reporter[= ]github-pr-review/,
    withApiToken('pull-requests:write?', 'reviewing pull requests', 'REVIEWDOG_GITHUB_API_TOKEN'),
  ],
  [
    /^reviewdog .*reporter[= ]github-(pr-)?check/,
    withApiToken('checks:write? pull-requests:read', 'reporting checks', 'REVIEWDOG_GITHUB_API_TOKEN'),
  ],
];

/** Patterns for a whole command line, the first match deciding. */
export const PUBLISHING_TOOLS: Tool[] = [...IMAGES, ...PACKAGES, ...RELEASES, ...SITES, ...REVIEWS];
