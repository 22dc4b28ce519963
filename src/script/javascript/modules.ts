// Where JavaScript finds a module.
import { posix } from 'node:path';
import { shownText, startsWithGap } from '../../value/text.js';
import { COMPUTED_MODULE, HARMLESS_MODULE, relativePathIn } from '../modules.js';
import type { ModuleResolver } from '../modules.js';

/** Packages that use a token only as the calling code tells them to. */
const TRANSPARENT_PACKAGE =
  /^(node:|@actions\/|@octokit\/|(octokit|semver|js-yaml|yaml|glob|chalk|lodash|node-fetch|execa|zx|fs-extra|minimist|picocolors)$)/;

const ENDINGS = ['.js', '.cjs', '.mjs', '/index.js', ''];

function isHarmlessPackage(name: string): boolean {
  return TRANSPARENT_PACKAGE.test(name) || process.getBuiltinModule('node:module').isBuiltin(name);
}

export const resolveJavaScriptModule: ModuleResolver = ({ specifier }, { importer }) => {
  const written = shownText(specifier);
  if (!startsWithGap(specifier) && !/^[./]/.test(written)) {
    if (isHarmlessPackage(written)) return HARMLESS_MODULE;
    return { candidates: [], otherwise: { kind: 'package', name: specifier } };
  }
  if (written.endsWith('.json')) return HARMLESS_MODULE;
  const relative = relativePathIn(specifier);
  if (!relative) return COMPUTED_MODULE;
  const endings = /\.[cm]?[jt]s$/.test(relative) ? [''] : ENDINGS;
  const folders = relative.startsWith('/') ? [''] : [...new Set([`${importer}/`, './'])];
  return {
    candidates: [folders.flatMap((folder) => endings.map((ending) => folder + relative + ending))],
    otherwise: { kind: 'file', name: posix.normalize(relative) },
  };
};
