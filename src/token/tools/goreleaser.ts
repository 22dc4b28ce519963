// What GoReleaser needs beyond the release itself, by its settings file.
import { optionValues } from '../../programs/arguments.js';
import { outlineOf } from '../../value/text.js';
import { isKnown } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { itemsOf, scalarsIn, textAt } from '../../workflow/yaml/tree.js';
import type { YamlNode } from '../../workflow/yaml/tree.js';
import { GITHUB_REGISTRY } from '../commands/http.js';
import type { Ledger } from '../ledger.js';
import { uses, write } from '../need.js';
import type { Certainty, Use } from '../need.js';
import { DEFAULT_FILES, isOn, setting, settingsIn } from './goreleaser-file.js';
import type { ToolRule, ToolRun } from './tool.js';

const PACKAGE_INDEXES = ['brews', 'homebrew_casks', 'scoops', 'nix', 'winget', 'krews'];

const milestones = (certainty: Certainty): Use[] => uses('closing milestones', write('issues', certainty));
const discussion = (certainty: Certainty): Use[] =>
  uses('opening a release discussion', write('discussions', certainty));
const indexUpdates = (certainty: Certainty): Use[] =>
  uses('opening package update pull requests', write('pull-requests', certainty));

const textIn = (node: YamlNode | undefined): string =>
  scalarsIn(node)
    .map(({ value }) => value)
    .join(' ');

function settingsOf({ args, directory }: ToolRun, ledger: Ledger): YamlNode | undefined {
  const given = optionValues(args, '-f', '--config').at(-1);
  const paths = given === undefined ? DEFAULT_FILES : [outlineOf(given).replace(/^=/, '')];
  return settingsIn(paths.map((path) => ledger.file(directory, path)).find(Boolean)?.text, ledger.project);
}

/** The job's token reaches no other repository, so an index that is updated with it is in this one. */
function indexCredential(repository: YamlNode | undefined, { env, credential }: ToolRun): Value {
  const token = textAt(setting(repository, 'token'));
  if (token === undefined) return credential;
  const variable = /\.Env\.(\w+)/.exec(token)?.[1];
  return variable === undefined ? credential : (env.get(variable) ?? '');
}

function signsWithoutKey(signer: YamlNode, defaultCommand: string): boolean {
  const args = textIn(setting(signer, 'args'));
  const command = textAt(setting(signer, 'cmd')) ?? defaultCommand;
  return /\bcosign$/.test(command) && args !== '' && !/-key\b|--identity-token|--sk\b/.test(args);
}

function koNeeds(ko: YamlNode, { env, credential }: ToolRun, ledger: Ledger): void {
  const written = textIn(setting(ko, 'repositories') ?? setting(ko, 'repository'));
  const targets = `${written} ${outlineOf(env.get('KO_DOCKER_REPO'))}`.trim();
  // ko signs in to GitHub's registry by itself, and a template may yield any host.
  if (GITHUB_REGISTRY.test(targets) || /^$|(^| )(\{\{|…)/.test(targets)) {
    ledger.use(uses('pushing container images', write('packages', 'likely')), ledger.logins.registry || credential);
  }
}

export const goreleaser: ToolRule = (run, ledger) => {
  const { args, credential } = run;
  const root = settingsOf(run, ledger);
  // A hook may sign too.
  ledger.use(uses('keyless signing', write('id-token', 'rare')), '');
  if (!root || setting(root, 'includes')) {
    const images = uses('pushing images with ko', write('packages', 'rare'));
    ledger.use([...milestones('rare'), ...indexUpdates('rare'), ...discussion('rare'), ...images], credential);
  }

  const listed = (...keys: string[]): YamlNode[] => keys.flatMap((key) => itemsOf(setting(root, key)));
  if (listed('milestones').some((each) => isOn(setting(each, 'close')))) ledger.use(milestones('likely'), credential);
  if (isOn(setting(setting(root, 'release'), 'discussion_category_name'))) ledger.use(discussion('likely'), credential);
  for (const index of listed(...PACKAGE_INDEXES)) {
    const repository = setting(index, 'repository') ?? setting(index, 'tap');
    if (isOn(setting(setting(repository, 'pull_request'), 'enabled'))) {
      ledger.use(indexUpdates('likely'), indexCredential(repository, run));
    }
  }
  for (const ko of listed('kos')) koNeeds(ko, run, ledger);

  const isKeyless =
    listed('signs', 'binary_signs').some((signer) => signsWithoutKey(signer, 'gpg')) ||
    listed('docker_signs').some((signer) => signsWithoutKey(signer, 'cosign'));
  const maySkipSigning = args.some((arg) => !isKnown(arg) || /\bsign\b/.test(arg));
  if (isKeyless && !maySkipSigning) ledger.use(uses('keyless signing', write('id-token')), '');
};
