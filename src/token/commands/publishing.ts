// Tools that publish packages, images, sites and releases.
import { holdsToken } from '../ledger.js';
import type { Ledger } from '../ledger.js';
import { uses } from '../need.js';
import { hasToken, isKnown, MAYBE_TOKEN } from '../text.js';
import { firstSet } from './command.js';
import type { Command, CommandRule } from './command.js';
import { pushWithGit } from './git.js';
import { GITHUB_REGISTRY } from './http.js';

const apiToken = (command: Command): string => firstSet(command, 'GH_TOKEN', 'GITHUB_TOKEN');
const words = ({ args, stdin }: Command): string => `${args.join(' ')} ${stdin}`;

function mentionsGithubRegistry(ledger: Ledger): boolean {
  const { workflow } = 'job' in ledger.at ? ledger.at.job : ledger.at;
  return GITHUB_REGISTRY.test(workflow.text) || /server-id: *["']?github\b/.test(workflow.text);
}

const withApiToken =
  (spec: string, reason: string): CommandRule =>
  (command, ledger) =>
    ledger.use(uses(spec, reason), apiToken(command));

const withGit =
  (reason: string): CommandRule =>
  (command, ledger) => {
    const remote = command.args.find((arg) => arg.includes('@'));
    pushWithGit(ledger, command.directory, reason, remote);
  };

const both =
  (...rules: CommandRule[]): CommandRule =>
  (command, ledger) =>
    rules.forEach((rule) => rule(command, ledger));

const oidc =
  (spec: string, reason: string): CommandRule =>
  (_, ledger) =>
    ledger.use(uses(spec, reason), '');

const pushImage: CommandRule = ({ args }, ledger) => {
  ledger.pushesImages = true;
  const images = args.filter((arg) => !arg.startsWith('-') && /[/\u2463]/.test(arg));
  const elsewhere =
    images.length > 0 &&
    images.every((image) => !GITHUB_REGISTRY.test(image) && isKnown(image.split('/')[0] ?? '') && /^\w/.test(image));
  const certain = images.some((image) => GITHUB_REGISTRY.test(image));
  if (!elsewhere)
    ledger.use(
      uses(certain ? 'packages:write' : 'packages:write?', 'pushing container images'),
      ledger.logins.registry,
    );
};

const logIn: CommandRule = (command, ledger) => {
  if (hasToken(words(command))) ledger.logins.registry = words(command);
  ledger.use(uses('packages:read?', 'pulling container images'), words(command));
};

/** A token that is given to a package manager can only be meant for GitHub's own registry. */
const packageCredential = (command: Command, ledger: Ledger, ...variables: string[]): string => {
  const given = [words(command), firstSet(command, ...variables), ledger.logins.packages].find(hasToken);
  return (
    given ??
    (holdsToken(command) && !firstSet(command, ...variables) && mentionsGithubRegistry(ledger) ? MAYBE_TOKEN : '')
  );
};

const publishPackage =
  (...variables: string[]): CommandRule =>
  (command, ledger) =>
    ledger.use(uses('packages:write', 'publishing packages'), packageCredential(command, ledger, ...variables));

const installPackages: CommandRule = (command, ledger) => {
  const credential = packageCredential(command, ledger, 'NODE_AUTH_TOKEN', 'NPM_TOKEN', 'NUGET_AUTH_TOKEN');
  ledger.use(uses('packages:read?', 'installing packages'), credential);
};

const publishToNpm = both(publishPackage('NODE_AUTH_TOKEN', 'NPM_TOKEN', 'YARN_NPM_AUTH_TOKEN'), (command, ledger) => {
  const provenance = command.args.includes('--provenance') || command.env.get('NPM_CONFIG_PROVENANCE') === 'true';
  ledger.use(uses(provenance ? 'id-token:write' : 'id-token:write?', 'trusted publishing and provenance'), '');
});

/** Where a build publishes is in its own settings, which name GitHub's registry if the token is to be of any use. */
const publishBuild: CommandRule = (command, ledger) => {
  const handed = holdsToken(command) || hasToken(words(command) + ledger.logins.packages);
  if (handed && !mentionsGithubRegistry(ledger))
    ledger.opaque(`${command.program} ${command.args.find((arg) => /publish|deploy|release/i.test(arg))}`, true);
  else ledger.use(uses('packages:write?', 'publishing packages'), handed ? MAYBE_TOKEN : '');
};

const semanticRelease = both(
  withApiToken('contents:write', 'creating releases'),
  withApiToken('issues:write? pull-requests:write?', 'commenting on released issues and pull requests'),
  // It tries the checkout's credential before its own token.
  (command, ledger) =>
    ledger.use(uses('contents:write?', 'pushing release tags'), ledger.gitCredential(command.directory)),
  (_, ledger) => (ledger.pushesWithGit = true),
  publishToNpm,
);

const createsReleases = withApiToken('contents:write', 'creating releases');

/** Patterns for a whole command line, the first match deciding. */
export const PUBLISHING_TOOLS: [line: RegExp, rule: CommandRule][] = [
  [/^(docker|podman|buildah|nerdctl|skopeo|oras|cosign|ko|crane auth|(helm|regctl) registry) login\b/, logIn],
  [
    /^(docker|podman|buildah|nerdctl|docker-compose)( \S+)? (push|imagetools create)\b|^(docker|depot) .*(--push\b|push=true|type=registry)/,
    pushImage,
  ],
  [
    /^(helm|oras|crane|flux|timoni \w+|regctl \w+) (push|copy|cp|tag|attach)\b|^skopeo (copy|sync)\b|^notation sign\b/,
    pushImage,
  ],
  [/^cosign (sign|attest|attach|copy)\b(?!-blob)/, both(pushImage, oidc('id-token:write?', 'keyless signing'))],
  [/^cosign \w+-blob\b/, oidc('id-token:write?', 'keyless signing')],
  [
    /^ko (build|publish|resolve|apply)\b/,
    (command, ledger) =>
      ledger.use(uses('packages:write?', 'pushing container images'), ledger.logins.registry || apiToken(command)),
  ],
  [/^(npm|pnpm|yarn|bun|changeset)( -\S+| npm| workspaces foreach.*)* publish\b(?!.*--dry-run)/, publishToNpm],
  [/^(npm|pnpm|yarn|bun)( (ci|i|install|add)\b| *$)|^(dotnet|nuget) restore\b/, installPackages],
  [/^(deno|jsr) publish\b(?!.*--dry-run)/, oidc('id-token:write?', 'trusted publishing')],
  [
    /^(uv|poetry|pdm|hatch|dart pub|flutter pub|cargo) publish\b|^twine upload\b/,
    oidc('id-token:write??', 'trusted publishing'),
  ],
  [/^(dotnet )?nuget push\b|^gpr push\b/, publishPackage('NUGET_AUTH_TOKEN')],
  [
    /^(dotnet )?nuget (add source|sources add)\b|^(npm|pnpm|yarn|bundle) config\b/i,
    (command, ledger) => {
      if (hasToken(words(command))) ledger.logins.packages = words(command);
      installPackages(command, ledger);
    },
  ],
  [/^gem push\b/, publishPackage('GEM_HOST_API_KEY')],
  [/^mvnw? .*release:prepare\b/, withGit('pushing release commits')],
  [/^(mvnw?|gradlew?|sbt) (.* )?\S*(deploy|publish(?!ToMavenLocal|Local)|release|jib)/i, publishBuild],
  [/^(multi-)?semantic-release\b/, semanticRelease],
  [
    /^goreleaser (?!check|build|healthcheck|-v|--version|.*(--snapshot|--skip[= -]\S*publish))/,
    both(createsReleases, pushImage, oidc('id-token:write??', 'keyless signing')),
  ],
  [
    /^(release-it|np)\b(?!.*--dry-run)|^lerna (version|publish)\b(?!.*(--no-push|from-package))/,
    both(withGit('pushing release commits'), withApiToken('contents:write?', 'creating releases'), publishToNpm),
  ],
  [/^lerna publish\b/, publishToNpm],
  [
    /^release-please\b|^release-plz\b|^auto (shipit|release)\b/,
    withApiToken('contents:write pull-requests:write?', 'creating releases'),
  ],
  [
    /^(changelogithub|conventional-github-releaser|ghr|github-release)\b|^(hub release (create|edit)|cr upload)\b|^jreleaser (full-)?release\b/,
    createsReleases,
  ],
  [/^electron-(builder .*(-p|--publish)[= ](always|onTag)|forge publish)/, createsReleases],
  [/^changeset version\b/, withApiToken('contents:read? pull-requests:read?', 'writing changelogs')],
  [
    /^mkdocs gh-deploy\b|^gh-pages\b|^(mike|ghp-import) (.* )?(--push|-[a-z]*p[a-z]*)\b|^quarto publish gh-pages\b|^storybook-to-ghpages\b/,
    withGit('pushing to the gh-pages branch'),
  ],
  [
    /^docusaurus deploy\b/,
    both(withGit('pushing to the gh-pages branch'), (command, ledger) =>
      ledger.use(uses('contents:write?', 'pushing to the gh-pages branch'), firstSet(command, 'GIT_PASS', 'GIT_USER')),
    ),
  ],
  [/^rake release( |$|\[)|^cargo release\b(?!.*--no-push)|^bumpp\b(?!.*--no-push)/, withGit('pushing release tags')],
];
