// Where JavaScript finds a module.
import { posix } from 'node:path';
import { wordSet } from '../../collections.js';
import { lazy } from '../../lazy.js';
import { shownText, startsWithGap } from '../../value/text.js';
import { COMPUTED_MODULE, HARMLESS_MODULE, relativePathIn } from '../modules.js';
import type { ModuleResolver } from '../modules.js';

/** Packages that use a token only as the calling code tells them to. */
const TRANSPARENT_FAMILY =
  /^(node:|@(actions|octokit|types|babel|clack|inquirer|sindresorhus)\/|(lodash[.-]|(mdast|unist|hast)-util-|(remark|rehype|micromark|markdown-it|ansi)-))/;
const TRANSPARENT_PACKAGES = lazy(() =>
  wordSet(`octokit node-fetch execa zx tinyexec semver compare-versions js-yaml yaml toml smol-toml json5 jsonc-parser ini
  xml2js fast-xml-parser csv-parse papaparse gray-matter marked remark micromark markdown-it markdown-table unified cheerio
  glob globby fast-glob tinyglobby minimatch micromatch picomatch ignore fs-extra graceful-fs rimraf mkdirp pathe tmp tar
  adm-zip jszip archiver chalk picocolors kleur colors colorette strip-ansi consola debug ora lodash ramda minimist yargs
  commander cac mri arg meow prompts zod ajv valibot dotenv dayjs moment luxon date-fns ms uuid nanoid diff dedent
  pretty-bytes filesize lz-string mime-types p-limit p-map p-queue p-retry handlebars mustache ejs npm-package-arg acorn
  typescript prettier esbuild tslib`),
);

const ENDINGS = ['.js', '.cjs', '.mjs', '.ts', '/index.js', '/index.ts', ''];

function isHarmlessPackage(specifier: string): boolean {
  if (TRANSPARENT_FAMILY.test(specifier) || process.getBuiltinModule('node:module').isBuiltin(specifier)) return true;
  return TRANSPARENT_PACKAGES().has(specifier.split('/')[0] ?? '');
}

/** TypeScript names a module by the file that it will be compiled to. */
function spellingsOf(path: string): string[] {
  if (/\.[cm]?js$/.test(path)) return [path, path.replace(/js$/, 'ts')];
  return /\.[cm]?ts$/.test(path) ? [path] : ENDINGS.map((ending) => path + ending);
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
  const folders = relative.startsWith('/') ? [''] : [...new Set([`${importer}/`, './'])];
  return {
    candidates: [folders.flatMap((folder) => spellingsOf(folder + relative))],
    otherwise: { kind: 'file', name: posix.normalize(relative) },
  };
};
