// Installing from, and publishing to, the registries of packages and container images.
import { holdsToken } from '../ledger.js';
import type { Ledger } from '../ledger.js';
import { uses } from '../need.js';
import { hasToken, isKnown, MAYBE_TOKEN } from '../text.js';
import { firstSet } from './command.js';
import type { Command, CommandRule } from './command.js';
import { GITHUB_REGISTRY } from './http.js';

const BUILD_FILES = [
  ...['pom.xml', 'build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts', 'build.sbt'],
  ...['.npmrc', '.yarnrc.yml', 'package.json', 'nuget.config', 'NuGet.config', 'NuGet.Config', 'Gemfile'],
];

const wordsOf = ({ args, stdin }: Command): string => `${args.join(' ')} ${stdin}`;

/** Whether the workflow, or the build's own settings, name one of GitHub's package registries. */
export function usesGithubRegistry({ directory }: Command, ledger: Ledger): boolean {
  const names = (text = ''): boolean => /\.pkg\.github\.com|server-id: *["']?github\b/i.test(text);
  return (
    names(ledger.job.workflow.text) ||
    BUILD_FILES.some((name) => names(ledger.file(directory, name)?.text) || names(ledger.file(name)?.text))
  );
}

export const logInToRegistry: CommandRule = (command, ledger) => {
  if (hasToken(wordsOf(command))) ledger.logins.registry = wordsOf(command);
  ledger.use(uses('packages:read?', 'pulling container images'), wordsOf(command));
};

export const pushImage: CommandRule = (command, ledger) => {
  const images = command.args.filter((arg) => !arg.startsWith('-') && /[/\u2463]/.test(arg));
  const isElsewhere = (image: string): boolean =>
    /^\w/.test(image) && !GITHUB_REGISTRY.test(image) && isKnown(image.replace(/^\w+:\/\//, '').split('/')[0] ?? '');
  // A build names files as well as images, and may take its tags from one of them.
  const tagsAreNamed = !command.args.includes('bake') && !command.args.includes('compose');
  if (tagsAreNamed && images.length > 0 && images.every(isElsewhere)) return;
  ledger.pushesImages = true;
  const certain = images.some((image) => GITHUB_REGISTRY.test(image));
  const ownCredential = command.args.find((_, at) => /creds$|password$/.test(command.args[at - 1] ?? ''));
  const credential = ownCredential ?? command.args.find((arg) => /creds=/.test(arg)) ?? ledger.logins.registry;
  ledger.use(uses(certain ? 'packages:write' : 'packages:write?', 'pushing container images'), credential);
};

/** A token that is given to a package manager can only be meant for GitHub's own registry. */
function packageCredential(command: Command, ledger: Ledger, variables: string[]): string {
  const fromVariable = firstSet(command, ...variables);
  const given = [wordsOf(command), fromVariable, ledger.logins.packages].find(hasToken);
  return given ?? (holdsToken(command) && !fromVariable && usesGithubRegistry(command, ledger) ? MAYBE_TOKEN : '');
}

export const publishPackage =
  (...variables: string[]): CommandRule =>
  (command, ledger) =>
    ledger.use(uses('packages:write', 'publishing packages'), packageCredential(command, ledger, variables));

export const installPackages: CommandRule = (command, ledger) => {
  const credential = packageCredential(command, ledger, ['NODE_AUTH_TOKEN', 'NPM_TOKEN', 'NUGET_AUTH_TOKEN']);
  ledger.use(uses('packages:read?', 'installing packages'), credential);
};

export const configurePackages: CommandRule = (command, ledger) => {
  if (hasToken(wordsOf(command))) ledger.logins.packages = wordsOf(command);
  installPackages(command, ledger);
};

export const publishToNpm: CommandRule = (command, ledger) => {
  publishPackage('NODE_AUTH_TOKEN', 'NPM_TOKEN', 'YARN_NPM_AUTH_TOKEN')(command, ledger);
  const provenance = command.args.includes('--provenance') || command.env.get('NPM_CONFIG_PROVENANCE') === 'true';
  ledger.use(uses(provenance ? 'id-token:write' : 'id-token:write?', 'trusted publishing and provenance'), '');
};
