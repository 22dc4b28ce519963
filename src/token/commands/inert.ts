// Programs that make no use of a GitHub token in their environment, beyond downloading public files.
import { wordSet } from '../../collections.js';

/** These run no other code. */
const PLAIN = wordSet(`: [ [[ awk base64 basename bc break brew bunzip2 bzip2 cat cd chgrp chmod choco chown clear cmp
  column comm continue cp cut date dd declare df diff dirname dos2unix dpkg du echo egrep envsubst exit export expr false
  file fmt fold free gawk getconf getopts gpg gpg2 grep gunzip gzip hash head hostname iconv id install jq kill ldconfig
  ldd let ln local ls lsb_release mapfile md5sum mkdir mktemp mv nl nproc od openssl paste patch popd printenv printf ps
  pushd pwd read readarray readlink readonly realpath return rev rg rm rmdir rsync scp sed seq set sha1sum sha256sum
  sha512sum shasum shift shopt sleep sort split ssh-add ssh-agent ssh-keygen ssh-keyscan stat strip sw_vers sync sysctl
  systemctl tac tail tar tee test touch tput tr tree true type typeset ulimit umask uname uniq unset unzip uuidgen wait
  wc which whoami xxd xz yes yq zip zstd 7z apt apt-get apt-key add-apt-repository apk dnf yum pacman snap winget scoop`);

/** What these run is followed separately. */
const RUNNERS = '. alias command exec find source ssh trap xargs';

const DEVELOPMENT = `actionlint ava babel biome black c8 cc clang clang++ clang-format clang-tidy cmake codespell corepack
  coverage cpack ctest cypress esbuild eslint flake8 g++ gcc gcov gofmt golangci-lint govulncheck hadolint hugo isort
  javac jekyll jest karma lcov markdownlint markdownlint-cli2 mdbook meson mocha msbuild mypy next ninja nyc oxlint
  php-cs-fixer phpcs phpstan phpunit pip pip3 playwright pre-commit prettier psalm pylint pyright pytest rimraf rollup
  rspec rubocop ruff rustc rustfmt rustup shellcheck sphinx-build strip stylelint swiftlint tsc tsup twine typedoc
  typos unittest venv vite vitest webpack xcode-select xcodebuild xcrun yamllint build conda mamba codecov lychee nvm
  pyenv sccache shfmt zizmor`;

const CLOUD_TOOLS = wordSet('aws az firebase flyctl gcloud gsutil kubectl kustomize netlify vercel wrangler');

const PROGRAMS = wordSet(`${RUNNERS} ${DEVELOPMENT}`);

/** Tools that run other code for some subcommands, and the subcommands for which they do not. */
const SUBCOMMANDS: [tools: string, subcommands: string][] = [
  [
    'cargo',
    'build b check clippy doc fmt test nextest bench install binstall update metadata fetch package audit deny clean',
  ],
  ['go', 'build test vet mod get install fmt list env version work'],
  ['dotnet', 'build test pack publish format clean tool workload nuget --info'],
  [
    'npm pnpm yarn bun',
    `audit pack version view info ls list cache store update up dedupe outdated whoami link pkg set get init
    remove uninstall prune rebuild dist-tag`,
  ],
  [
    'composer bundle gem poetry uv pdm pipx hatch pipenv mix dart flutter',
    `install update require sync lock build venv pip python
    tool pub version check validate config get test analyze export add deps.get compile audit`,
  ],
  [
    'docker podman docker-compose',
    `build bake pull tag images load save inspect version info rm rmi logout manifest imagetools system
    ps logs stop down create`,
  ],
  ['helm', 'lint package repo dependency template version install upgrade'],
  ['mkdocs swift', 'build test'],
  ['deno', 'fmt lint check test install'],
];
const INERT_SUBCOMMANDS = SUBCOMMANDS.map(([tools, subcommands]) => [wordSet(tools), wordSet(subcommands)] as const);

/** These write only by the command lines that the publishing tools list. */
const OTHERWISE_INERT = wordSet('goreleaser mike');
const POWERSHELL_VERBS = wordSet(`get set new add remove write out copy move test join split select where foreach sort
  convertto convertfrom expand compress resolve rename push pop format measure install`);

export function isPlainProgram(program: string): boolean {
  return PLAIN.has(program);
}

/** It has no use for the job's token, but may sign in with an OIDC token. */
export function isCloudTool(program: string): boolean {
  return CLOUD_TOOLS.has(program);
}

export function isInert(program: string, line: string): boolean {
  if (PLAIN.has(program) || PROGRAMS.has(program) || OTHERWISE_INERT.has(program)) return true;
  if (/^\S+ (--version|--help|-v|-V|version)$/.test(line)) return true;
  // PowerShell's own commands are named Verb-Noun. Modules for GitHub name theirs the same way.
  const verb = /^([A-Z]\w+)-(?!GitHub)[A-Z]\w+$/.exec(program)?.[1];
  if (verb) return POWERSHELL_VERBS.has(verb.toLowerCase());
  const [, subcommand = '', next] = line.split(' ').filter((word) => !/^(\+.*|buildx|compose|image)$/.test(word));
  if (next === 'run' && /^(tool|pub)$/.test(subcommand)) return false;
  return INERT_SUBCOMMANDS.some(([tools, subcommands]) => tools.has(program) && subcommands.has(subcommand));
}
