// Tools that publish packages, images, sites, releases and reviews.
import { getOrCreate } from '../../collections.js';
import { hasToken, MAYBE_TOKEN } from '../../value/credentials.js';
import { headOf, outlineOf } from '../../value/text.js';
import { concat } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { read, uses, write } from '../need.js';
import type { Use } from '../need.js';
import { firstSet, holdsToken } from '../scope.js';
import { named } from '../subject.js';
import { goreleaser } from '../tools/goreleaser.js';
import { semanticRelease } from '../tools/semantic-release.js';
import type { ToolRule } from '../tools/tool.js';
import type { Command, CommandRule } from './command.js';
import { pushWithGit } from './git.js';
import { configurePackages, installPackages, logInToRegistry } from './registries.js';
import { publishPackage, publishToNpm, pushImage } from './registries.js';

type Tool = [line: RegExp, rule: CommandRule];

const apiToken = (command: Command): Value => firstSet(command, 'GH_TOKEN', 'GITHUB_TOKEN');

/** Many tools also take the token as an option, or from a variable of their own. */
const withApiToken =
  (found: Use[], ...variables: string[]): CommandRule =>
  (command, ledger) =>
    ledger.use(found, concat(firstSet(command, ...variables) || apiToken(command), ...command.args));

const withGit =
  (reason: string): CommandRule =>
  (command, ledger) => {
    const remote = command.args.find((arg) => /^(\w+:\/\/|git@)/.test(headOf(arg)));
    pushWithGit(command, ledger, reason, remote);
  };

const all =
  (...rules: CommandRule[]): CommandRule =>
  (command, ledger) =>
    rules.forEach((rule) => rule(command, ledger));

const oidc =
  (found: Use[]): CommandRule =>
  (_, ledger) =>
    ledger.use(found, '');

const bySettings =
  (rule: ToolRule): CommandRule =>
  (command, ledger) =>
    rule({ ...command, credential: apiToken(command) }, ledger);

const createsReleases = withApiToken(uses('creating releases', write('contents')));
const mayCreateReleases = withApiToken(uses('creating releases', write('contents', 'likely')));
const pushesPages = withGit('pushing to the gh-pages branch');

const releasesSemantically = all(
  createsReleases,
  withApiToken(
    uses(
      'commenting on released issues and pull requests',
      write('issues', 'likely'),
      write('pull-requests', 'likely'),
    ),
  ),
  // It tries the checkout's credential before its own token.
  (command, ledger) => ledger.doubting(true, () => pushWithGit(command, ledger, 'pushing release tags')),
  publishToNpm,
  bySettings(semanticRelease),
);

/** The action that sets up Homebrew puts the job's token in this variable, unless it is set already. */
const brewToken = (command: Command): Value => firstSet(command, 'HOMEBREW_GITHUB_API_TOKEN') || MAYBE_TOKEN;

const bumpsWithBrew: CommandRule = (command, ledger) =>
  ledger.use(uses('opening version bump pull requests', write('contents'), write('pull-requests')), brewToken(command));

/** What these write, and where, is up to the tap's formulae and workflows. */
const maintainsTap: CommandRule = (command, ledger) =>
  ledger.opaque(named(`brew ${outlineOf(command.args[0])}`), hasToken(brewToken(command)) || holdsToken(command));

const IMAGES: Tool[] = [
  [/^(docker|podman|buildah|nerdctl|skopeo|oras|cosign|ko|crane auth|(helm|regctl) registry) login\b/, logInToRegistry],
  [/^(docker|podman|buildah|nerdctl|docker-compose)( \S+)? (push|imagetools create)\b/, pushImage],
  [/^(docker|depot) .*(--push\b|push=true|type=registry)|^docker compose .* push\b/, pushImage],
  [/^(helm|oras|crane|flux|timoni \w+|regctl \w+) (push|copy|cp|tag|attach)\b/, pushImage],
  [/^skopeo (copy|sync)\b|^notation sign\b/, pushImage],
  [/^cosign \w+-blob\b/, oidc(uses('keyless signing', write('id-token', 'likely')))],
  [/^cosign (sign|attest|attach|copy)\b/, all(pushImage, oidc(uses('keyless signing', write('id-token', 'likely'))))],
  [
    /^ko (build|publish|resolve|apply)\b/,
    (command, ledger) =>
      ledger.use(
        uses('pushing container images', write('packages', 'likely')),
        ledger.logins.registry || apiToken(command),
      ),
  ],
];

const PACKAGES: Tool[] = [
  [/^(npm|pnpm|yarn|bun|changeset)( -\S+| (--filter|-F|-w) \S+| npm)* publish\b(?![:-]|.*--dry-run)/, publishToNpm],
  [/^yarn workspaces? .* publish\b(?![:-]|.*--dry-run)/, publishToNpm],
  [/^(npm|pnpm|yarn|bun)( -\S+)* (ci|i|install|add)( |$)|^yarn( --\S+)*$/, installPackages],
  [/^(dotnet|nuget) restore\b|^bundle install\b/, installPackages],
  [/^(deno|jsr) publish\b(?!.*--dry-run)/, oidc(uses('trusted publishing', write('id-token', 'likely')))],
  [
    /^(uv|poetry|pdm|hatch|dart pub|flutter pub|cargo) publish\b/,
    oidc(uses('trusted publishing', write('id-token', 'rare'))),
  ],
  [/^twine upload\b/, oidc(uses('trusted publishing', write('id-token', 'rare')))],
  [/^(dotnet )?nuget push\b|^gpr push\b/, publishPackage('NUGET_AUTH_TOKEN')],
  [/^(dotnet )?nuget ((add|update) source|sources add|setapikey)\b/i, configurePackages],
  [/^(npm|pnpm|yarn|bundle) (config|set)\b/, configurePackages],
  [/^choco push\b/, publishPackage()],
  [/^gem push\b/, publishPackage('GEM_HOST_API_KEY')],
];

const RELEASES: Tool[] = [
  [/^(multi-)?semantic-release\b/, releasesSemantically],
  [
    /^goreleaser\b(?! (check|build|healthcheck|-v|--version)|.*(--snapshot|--skip[= -]\S*publish))/,
    // Its arguments name no image, and a path among them must not be taken for one.
    all(createsReleases, (command, ledger) => pushImage({ ...command, args: [] }, ledger), bySettings(goreleaser)),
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
    withApiToken(uses('creating releases', write('contents'), write('pull-requests', 'likely'))),
  ],
  [/^(changelogithub|changelogen gh release|ghr|github-release|hub release (create|edit))\b/, createsReleases],
  [
    /^conventional-github-releaser\b/,
    withApiToken(uses('creating releases', write('contents')), 'CONVENTIONAL_GITHUB_RELEASER_TOKEN'),
  ],
  [/^cr upload\b/, withApiToken(uses('creating releases', write('contents')), 'CR_TOKEN')],
  [
    /^jreleaser (full-)?release\b/,
    withApiToken(uses('creating releases', write('contents')), 'JRELEASER_GITHUB_TOKEN'),
  ],
  [/^electron-(builder .*(-p|--publish)[= ](always|onTag)|forge publish)/, createsReleases],
  [
    /^(changeset version|git[- ]cliff)\b/,
    withApiToken(uses('writing changelogs', read('contents', 'likely'), read('pull-requests', 'likely'))),
  ],
  [/^rake release( |$|\[)|^(cargo release|bumpp|tbump)\b(?!.*--no-push)/, withGit('pushing release tags')],
  [/^(changelogen|cr index) .*--push\b/, withGit('pushing release commits')],
];

const SITES: Tool[] = [
  [/^(mkdocs gh-deploy|gh-pages|quarto publish gh-pages|storybook-to-ghpages|angular-cli-ghpages|ngh)\b/, pushesPages],
  [/^(mike|ghp-import) (.* )?(--push|-[a-z]*p[a-z]*)\b|^Rscript .*pkgdown::deploy_to_branch/, pushesPages],
  [
    /^docusaurus deploy\b/,
    all(pushesPages, (command, ledger) =>
      ledger.use(
        uses('pushing to the gh-pages branch', write('contents', 'likely')),
        firstSet(command, 'GIT_PASS', 'GIT_USER'),
      ),
    ),
  ],
];

const REVIEWS: Tool[] = [
  [/^hub pull-request\b/, withApiToken(uses('opening pull requests', read('contents'), write('pull-requests')))],
  [
    /^reviewdog .*reporter[= ]github-pr-review/,
    withApiToken(uses('reviewing pull requests', write('pull-requests', 'likely')), 'REVIEWDOG_GITHUB_API_TOKEN'),
  ],
  [
    /^reviewdog .*reporter[= ]github-(pr-)?check/,
    withApiToken(
      uses('reporting checks', write('checks', 'likely'), read('pull-requests')),
      'REVIEWDOG_GITHUB_API_TOKEN',
    ),
  ],
];

const TAPS: Tool[] = [
  [/^brew (bump .*--open-pr\b|bump-(formula|cask)-pr\b(?!.* (-n|--dry-run|--write-only)( |$)))/, bumpsWithBrew],
  [/^brew (pr-\w+|bump-unversioned-casks|dispatch-build-bottle|release)( |$)/, maintainsTap],
];

const toolsByStem = new Map<string, Tool[]>();

/** Patterns for a whole command line, the first match deciding. */
const TOOLS: Tool[] = [...IMAGES, ...PACKAGES, ...RELEASES, ...SITES, ...REVIEWS, ...TAPS];

/** Compiling every pattern would show in each commit's time, so only those that spell the program's name are tried. */
export function publishingRuleFor(program: string, line: string): CommandRule | undefined {
  const [stem = ''] = program.split('-');
  if (stem === '') return undefined;
  const candidates = getOrCreate(toolsByStem, stem, () =>
    TOOLS.filter(([{ ignoreCase, source }]) => source.includes(ignoreCase ? stem.toLowerCase() : stem)),
  );
  return candidates.find(([pattern]) => pattern.test(line))?.[1];
}
