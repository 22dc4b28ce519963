// What semantic-release needs beyond tags, releases and comments, by the plug-ins in its settings.
import { hasWord } from '../../programs/arguments.js';
import { publishPackage } from '../commands/registries.js';
import type { Ledger } from '../ledger.js';
import { uses, write } from '../need.js';
import type { ToolRule } from './tool.js';

const FILES = [
  ...['', '.json', '.yaml', '.yml', '.js', '.ts', '.cjs', '.mjs'].map((ending) => `.releaserc${ending}`),
  ...['js', 'ts', 'cjs', 'mjs'].map((ending) => `release.config.${ending}`),
];
const KNOWN_PLUGINS = /@semantic-release\/(commit-analyzer|release-notes-generator|changelog|git|github|npm)(?![\w-])/g;
/** What is left of another plug-in's name, or a plug-in of the repository's own. */
const OTHER_PLUGIN = /semantic-release[-/]|[-/]semantic-release\b|\.\/\S{1,200}\.[cm]?[jt]s\b/;
const LOADS_MORE = /\bextends\b|\brequire\(|^import\b/m;

function inManifest(text: string): string | undefined {
  try {
    const { release } = JSON.parse(text) as { release?: unknown };
    return release === undefined ? undefined : JSON.stringify(release);
  } catch {
    return undefined;
  }
}

/** As text, since they may be JavaScript. Empty for a package that leaves all to the defaults. */
function settingsIn(directory: string, ledger: Ledger): string | undefined {
  const manifest = ledger.file(directory, 'package.json');
  return (
    (manifest && inManifest(manifest.text)) ??
    FILES.map((name) => ledger.file(directory, name)).find(Boolean)?.text ??
    (manifest && '')
  );
}

export const semanticRelease: ToolRule = (run, ledger) => {
  const { args, credential, directory } = run;
  const settings = settingsIn(directory, ledger);
  const isPartlyUnseen =
    settings === undefined || LOADS_MORE.test(settings) || hasWord(args, /^(-[ep]|--extends|--plugins)(=|$)/);

  const announces = /discussionCategoryName["']?\s*:(?!\s*false)/.test(settings ?? '');
  if (announces || isPartlyUnseen) {
    ledger.use(uses('opening a release discussion', write('discussions', announces ? 'likely' : 'rare')), credential);
  }
  publishPackage('NODE_AUTH_TOKEN', 'NPM_TOKEN')({ ...run, program: 'semantic-release', stdin: '' }, ledger);
  if (isPartlyUnseen || OTHER_PLUGIN.test(settings.replace(KNOWN_PLUGINS, ''))) {
    ledger.use(uses('publishing packages from a plug-in', write('packages', 'rare')), credential);
    ledger.use(uses('pushing container images', write('packages', 'likely')), ledger.logins.registry);
  }
};
