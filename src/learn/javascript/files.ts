// Which of a repository's files make up a JavaScript action: what runs, and the source that it was built from.
import { posix } from 'node:path';
import { joinInside } from '../../workflow/paths.js';
import type { Files } from '../files.js';
import { readModule, specifiersOf } from './module.js';
import type { Module } from './module.js';

export interface ActionCode {
  /** The action's own code: its source, or else what runs. */
  own: Module[];
  /** What runs, where that is bundled from `own` and libraries. */
  bundles: Module[];
  /** What keeps the code from being read to the end, each as a clause. */
  gaps: string[];
}

const MOST_MODULES = 600;
const CODE = /\.[cm]?[jt]sx?$/;
const NOT_RUN = /(^|\/)(node_modules|dist|__\w+__|tests?|fixtures|mocks|examples?)\/|\.(test|spec|d|config)\.\w+$/;
const SPEAKS_TO_RUNNER = /@actions\/|getInput|INPUT_|actions-toolkit/;
const ENDINGS = ['', '.js', '.ts', '.cjs', '.mjs', '.tsx', '.d.ts', '/index.js', '/index.ts'];

/** Libraries whose use of a token is all in the calls that they are given. */
const TRANSPARENT =
  /^(@actions\/(?!attest)|@octokit\/|@types\/|(@docker\/actions-toolkit|octokit|actions-toolkit|github-slugger)$)/;
/** Libraries that may call GitHub or push by themselves. */
const MAY_ACT =
  /github|octokit|probot|release|danger|changeset|gh-pages|backport|(^|\W)actions?(\W|$)|lerna|renovate|nodegit/;

function fileAt(files: Files, folder: string, specifier: string): string | undefined {
  const path = joinInside(folder, specifier);
  if (path === undefined) return undefined;
  // TypeScript names the file that it will be compiled to.
  const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, 'ts')];
  return candidates.find((candidate) => files.has(candidate));
}

/** These files and all that they load from the repository. */
function withImports(files: Files, starts: readonly string[]): { modules: Module[]; gaps: string[] } {
  const paths = new Set(starts);
  const [modules, gaps]: [Module[], string[]] = [[], []];
  for (const path of paths) {
    if (modules.length >= MOST_MODULES) return { modules, gaps: [`it has more than ${MOST_MODULES} files`] };
    const text = files.read(path);
    const module = text === undefined ? undefined : readModule(path, text);
    if (!module) {
      gaps.push(`${path} ${text === undefined ? 'is missing or too large' : 'does not parse'}`);
      continue;
    }
    modules.push(module);
    const folder = posix.dirname(path);
    for (const specifier of specifiersOf(module).filter((each) => /^\.(?!.*\.json$)/.test(each))) {
      const found = fileAt(files, folder, specifier);
      if (found && CODE.test(found) && !/sourcemap-register\.c?js$/.test(found)) paths.add(found);
      else if (!found && !module.isBundle) gaps.push(`${path} loads ${specifier}, which cannot be found`);
    }
    // A bundler puts what is loaded later in chunks beside the bundle.
    const isChunk = (each: string): boolean => /(^|\/)\d+\.[\w.]*js$/.test(each) && posix.dirname(each) === folder;
    if (module.isBundle) for (const chunk of files.paths.filter(isChunk)) paths.add(chunk);
  }
  return { modules, gaps };
}

/** The nearest `src` folder above the action or its entry point, or else loose files beside `action.yml`. */
function sourcePaths(files: Files, folder: string, entries: readonly string[]): string[] {
  const homes = [...entries.map((entry) => posix.dirname(posix.dirname(entry))), folder, '.'];
  const below = (home: string, pattern: RegExp): string[] =>
    files.paths.filter((path) => {
      const rest = home === '.' ? path : path.startsWith(`${home}/`) ? path.slice(home.length + 1) : '';
      return pattern.test(rest) && CODE.test(rest) && !NOT_RUN.test(rest) && !entries.includes(path);
    });
  const guesses = homes.flatMap((home) => [
    below(home, /^(src|source)\//),
    below(home, /^(index|main|action|run)\.\w+$/),
  ]);
  const isSource = (paths: string[]): boolean =>
    paths.length <= MOST_MODULES && paths.some((path) => SPEAKS_TO_RUNNER.test(files.read(path) ?? ''));
  return guesses.find(isSource) ?? [];
}

function actingLibraries(files: Files, modules: readonly Module[]): string[] {
  const manifests = files.paths.filter((path) => path.endsWith('/package.json') && !path.includes('node_modules/'));
  const isOfRepository = (name: string): boolean =>
    manifests.slice(0, MOST_MODULES).some((path) => files.read(path)?.includes(`"name": "${name}"`));
  const packages = modules.flatMap(specifiersOf).flatMap((each) => /^(@[\w.-]+\/)?\w[\w.-]*/.exec(each)?.[0] ?? []);
  return [...new Set(packages)]
    .filter((name) => !TRANSPARENT.test(name) && (MAY_ACT.test(name) || isOfRepository(name)))
    .map((name) => `it uses the package ${name}, whose code was not read`);
}

/** `entries` are the files that the runner starts, and `folder` holds `action.yml`. */
export function codeOfAction(files: Files, folder: string, entries: readonly string[]): ActionCode {
  const running = withImports(files, entries);
  const isBuilt = running.gaps.length > 0 || running.modules.some(({ isBundle }) => isBundle);
  const source = isBuilt ? withImports(files, sourcePaths(files, folder, entries)) : undefined;
  if (!source || source.modules.length === 0) {
    return { own: running.modules, bundles: [], gaps: [...running.gaps, ...actingLibraries(files, running.modules)] };
  }
  const gaps =
    running.gaps.length > 0
      ? [...source.gaps, ...actingLibraries(files, source.modules)]
      : actingLibraries(files, running.modules);
  return { own: source.modules, bundles: running.modules, gaps };
}
