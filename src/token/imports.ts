// The modules that JavaScript loads.
import { posix } from 'node:path';
import { knownText, shownText, startsWithGap, tailOf } from '../value/text.js';
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';
import type { Ledger, RepositoryFile } from './ledger.js';
import { canReachToken } from './program.js';
import type { Program } from './program.js';
import { described, named } from './subject.js';

/** Packages that use a token only as the calling code tells them to. */
const TRANSPARENT_PACKAGE =
  /^(node:|@actions\/|@octokit\/|(octokit|semver|js-yaml|yaml|glob|chalk|lodash|node-fetch|execa|zx|fs-extra|minimist|picocolors)$)/;

const ENDINGS = ['.js', '.cjs', '.mjs', '/index.js'];

function isHarmlessPackage(name: string): boolean {
  return TRANSPARENT_PACKAGE.test(name) || process.getBuiltinModule('node:module').isBuiltin(name);
}

function moduleFile(relative: string, folders: readonly string[], ledger: Ledger): RepositoryFile | undefined {
  const endings = /\.[cm]?[jt]s$/.test(relative) ? [''] : [...ENDINGS, ''];
  for (const folder of new Set(folders)) {
    for (const ending of endings) {
      const file = ledger.file(folder, relative + ending);
      if (file) return file;
    }
  }
  return undefined;
}

/** The repository's file that is loaded. `package` is one that is not read, and may run anything. */
export function importNeeds(
  specifier: Value,
  importer: Program,
  ledger: Ledger,
): RepositoryFile | 'package' | undefined {
  const written = shownText(specifier);
  if (!startsWithGap(specifier) && !/^[./]/.test(written)) {
    if (isHarmlessPackage(written)) return undefined;
    ledger.opaque(named(specifier), canReachToken(importer));
    return 'package';
  }
  if (written.endsWith('.json')) return undefined;
  // What comes before the path is taken for the script's own folder or the root.
  const tail = knownText(specifier) === tailOf(specifier) ? tailOf(specifier) : '';
  const relative = isKnown(specifier) ? specifier : tail.replace(/^\//, '');
  const file = relative ? moduleFile(relative, [importer.scope.scriptFolder ?? '.', '.'], ledger) : undefined;
  if (!file)
    ledger.opaque(
      relative ? named(posix.normalize(relative)) : described('a computed module'),
      canReachToken(importer),
    );
  return file;
}
