// The files that a text may run or load. It reads words and not syntax: a file too many only costs a longer name.
import { byName } from '../collections.js';

export interface References {
  /** Each is relative to some folder, and most do not exist. */
  files: string[];
  /** Where the text may change to before it runs them. */
  folders: string[];
}

/** What a program reads without being told to. */
const OWN_FILES = byName([
  ['make gmake', 'Makefile makefile GNUmakefile'],
  ['npm npx yarn pnpm bun', 'package.json .npmrc .yarnrc.yml'],
  [
    'compose docker-compose podman-compose',
    `compose.yaml compose.yml compose.override.yaml compose.override.yml .env
     docker-compose.yaml docker-compose.yml docker-compose.override.yaml docker-compose.override.yml`,
  ],
  ['bake', 'docker-bake.hcl docker-bake.json'],
  ['just', 'justfile Justfile .justfile'],
  ['task', 'Taskfile.yml Taskfile.yaml'],
  ['rake', 'Rakefile'],
  ['fastlane', 'fastlane/Fastfile'],
  ['tox', 'tox.ini'],
  ['nox', 'noxfile.py'],
  ['pytest', 'conftest.py tests/conftest.py'],
  ['pip pip3', 'setup.py'],
  ['gradle gradlew', 'build.gradle build.gradle.kts settings.gradle settings.gradle.kts'],
  ['mvn mvnw', 'pom.xml'],
  ['cmake', 'CMakeLists.txt'],
  ['cargo', 'build.rs'],
  ['goreleaser', '.goreleaser.yml .goreleaser.yaml'],
]);

const CODE_FILE = /\.(sh|bash|zsh|env|ps[dm]?1|bat|cmd|[cm]?[jt]s|py|rb|pl|php|mk|make?|inc|ya?ml|hcl|gradle|kts)$/i;
/** The word after one of these is a file, whatever it is called. */
const TAKES_FILE = /^(source|\.|(ba|z|da)?sh|node|python3?|ruby|perl|-f|--(make|env-)?file)$/;
const TAKES_FOLDER = /^(cd|pushd|Set-Location|Push-Location|-C|--(prefix|cwd|dir|(project-)?directory))$/;
const MODULE_ENDINGS = ['.js', '.ts', '.mjs', '.cjs', '/index.js', '/index.ts'];

function pythonFiles(module: string): string[] {
  const [, dots = '', name = ''] = /^(\.*)(.*)/.exec(module) ?? [];
  const path = '../'.repeat(Math.max(0, dots.length - 1)) + name.replaceAll('.', '/');
  return [`${path}.py`, `${path}/__init__.py`];
}

function pythonImports(line: string): string[] {
  const run = /\bpython[\d.]* +-m +([\w.]+)/.exec(line)?.[1];
  if (run) return [run, `${run}.__main__`].flatMap(pythonFiles);
  const [, from, list] = /^\s*(?:from +([\w.]+) +)?import ([\w., (]+)(?:#.*)?$/.exec(line) ?? [];
  const names = list?.split(',').flatMap((item) => /[\w.]+/.exec(item)?.[0] ?? []) ?? [];
  const modules = from ? [from, ...names.map((name) => from.replace(/\w$/, '$&.') + name)] : names;
  return modules.flatMap(pythonFiles);
}

function moduleFiles(line: string): string[] {
  return [...line.matchAll(/\b(?:from|import|require|node)[ (]{1,3}['"`]?(\.{1,2}\/[\w./-]+)/g)].flatMap(
    ([, path = '']) => MODULE_ENDINGS.map((ending) => path.replace(/\.js$/, '') + ending),
  );
}

/** A variable before a path is left out: it stands for the root or the script's folder, and both are tried. */
function wordsOf(line: string): string[] {
  const words = line.replace(/\$\w+(:\w+)?|\w{2,5}:\/\/\S+/g, ' ').match(/[\w@./\\-]+/g) ?? [];
  return words.map((word) => word.replaceAll('\\', '/').replace(/^[/@]+/, ''));
}

/** `isScript` is false for JavaScript, Python and the like, where a word with a slash is seldom a program. */
export function referencesIn(text: string, isScript: boolean): References {
  const [files, folders] = [new Set<string>(), new Set<string>()];
  for (const line of text.split(/\r?\n/)) {
    if (/^\s*(#|\/\/)/.test(line)) continue;
    const isInclude = /^[-s]?include\s/.test(line.trimStart());
    const words = wordsOf(line);
    words.forEach((word, at) => {
      const before = words[at - 1] ?? '';
      if (TAKES_FOLDER.test(before)) folders.add(word);
      const isProgram = isScript && /\/[\w-]+$/.test(word);
      if (isInclude || isProgram || CODE_FILE.test(word) || TAKES_FILE.test(before)) files.add(word);
      const program = word === 'MAKE' ? 'make' : word.slice(word.lastIndexOf('/') + 1);
      for (const file of OWN_FILES.get(program)?.split(/\s+/) ?? []) files.add(file);
    });
    // A program with no ending, just after a variable: "$SCRIPTS/deploy".
    for (const [, name = ''] of isScript ? line.matchAll(/(?:\$\w+|[})])"?\/([\w.-]+)/g) : []) files.add(name);
    for (const file of [...pythonImports(line), ...moduleFiles(line)]) files.add(file);
  }
  return { files: [...files], folders: [...folders] };
}
