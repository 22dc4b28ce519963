// Installing from, and publishing to, the registries of packages and container images.
import { wordMatches } from '../../programs/arguments.js';
import { hasToken, isKnownButSecrets, MAYBE_TOKEN } from '../../value/credentials.js';
import { headOf, outlineOf } from '../../value/text.js';
import { joined } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Ledger } from '../ledger.js';
import { read, uses, write } from '../need.js';
import { firstSet, holdsToken } from '../scope.js';
import type { Command, CommandRule } from './command.js';
import { GITHUB_REGISTRY } from './http.js';
import { partsOfUrl } from './url.js';

const BUILD_FILES = [
  ...['pom.xml', 'build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts', 'build.sbt'],
  ...['.npmrc', '.yarnrc.yml', 'package.json', 'nuget.config', 'NuGet.config', 'NuGet.Config', 'Gemfile'],
];

const wordsOf = ({ args, stdin }: Command): Value => joined([...args, stdin], ' ');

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
  ledger.use(uses('pulling container images', read('packages', 'likely')), wordsOf(command));
};

export const pushImage: CommandRule = (command, ledger) => {
  const { args } = command;
  const isOnGithub = (image: Value): boolean => GITHUB_REGISTRY.test(outlineOf(image));
  const isElsewhere = (image: Value): boolean =>
    /^\w/.test(headOf(image)) && !isOnGithub(image) && isKnownButSecrets(partsOfUrl(image).host);
  const images = args.filter(
    (arg) => !headOf(arg).startsWith('-') && (outlineOf(arg).includes('/') || !isKnownButSecrets(arg)),
  );
  // A build names files as well as images, and may take its tags from one of them.
  const tagsAreNamed = !args.includes('bake') && !args.includes('compose');
  if (tagsAreNamed && images.length > 0 && images.every(isElsewhere)) return;
  ledger.pushesImages = true;
  const ownCredential = args.find((_, at) => wordMatches(args[at - 1], /creds$|password$/));
  const credential = ownCredential ?? args.find((arg) => headOf(arg).includes('creds=')) ?? ledger.logins.registry;
  ledger.use(
    uses('pushing container images', write('packages', images.some(isOnGithub) ? 'firm' : 'likely')),
    credential,
  );
};

/** A token that is given to a package manager can only be meant for GitHub's own registry. */
function packageCredential(command: Command, ledger: Ledger, variables: string[]): Value {
  const fromVariable = firstSet(command, ...variables);
  const given = [wordsOf(command), fromVariable, ledger.logins.packages].find(hasToken);
  return given ?? (holdsToken(command) && !fromVariable && usesGithubRegistry(command, ledger) ? MAYBE_TOKEN : '');
}

export const publishPackage =
  (...variables: string[]): CommandRule =>
  (command, ledger) =>
    ledger.use(uses('publishing packages', write('packages')), packageCredential(command, ledger, variables));

export const installPackages: CommandRule = (command, ledger) => {
  const credential = packageCredential(command, ledger, ['NODE_AUTH_TOKEN', 'NPM_TOKEN', 'NUGET_AUTH_TOKEN']);
  ledger.use(uses('installing packages', read('packages', 'likely')), credential);
};

export const configurePackages: CommandRule = (command, ledger) => {
  if (hasToken(wordsOf(command))) ledger.logins.packages = wordsOf(command);
  installPackages(command, ledger);
};

export const publishToNpm: CommandRule = (command, ledger) => {
  publishPackage('NODE_AUTH_TOKEN', 'NPM_TOKEN', 'YARN_NPM_AUTH_TOKEN')(command, ledger);
  const provenance = command.args.includes('--provenance') || command.env.get('NPM_CONFIG_PROVENANCE') === 'true';
  ledger.use(uses('trusted publishing and provenance', write('id-token', provenance ? 'firm' : 'likely')), '');
};
