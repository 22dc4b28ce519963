// Programs that make no use of a GitHub token in their environment, beyond downloading public files.
import { wordSet } from '../../collections.js';

const SYSTEM = `: . [ [[ alias awk base64 basename bc break brew bunzip2 bzip2 cat cd chgrp chmod choco chown clear cmp
  column comm command continue cp cut date dd declare df diff dirname dos2unix dpkg du echo egrep envsubst eval exec exit
  export expr false file find fmt fold free gawk getconf getopts gpg gpg2 grep gunzip gzip hash head hostname iconv id
  install jq kill ldconfig ldd let ln local ls lsb_release mapfile md5sum mkdir mktemp mv nl nproc od openssl paste patch
  popd printenv printf ps pushd pwd read readarray readlink readonly realpath return rev rg rm rmdir rsync scp sed seq set
  sha1sum sha256sum sha512sum shasum shift shopt sleep sort source split ssh-add ssh-agent ssh-keygen ssh-keyscan stat
  strip sw_vers sync sysctl systemctl tac tail tar tee test touch tput tr trap tree true type typeset ulimit umask uname
  uniq unset unzip uuidgen wait wc which whoami xargs xxd xz yes yq zip zstd 7z apt apt-get apt-key add-apt-repository
  apk dnf yum pacman snap winget scoop`;

const DEVELOPMENT = `actionlint ava babel biome black c8 cc clang clang++ clang-format clang-tidy cmake codespell corepack
  coverage cpack ctest cypress esbuild eslint flake8 g++ gcc gcov gofmt golangci-lint govulncheck hadolint hugo isort
  javac jekyll jest karma lcov markdownlint markdownlint-cli2 mdbook meson mocha msbuild mypy next ninja nyc oxlint
  php-cs-fixer phpcs phpstan phpunit pip pip3 playwright pre-commit prettier psalm pylint pyright pytest rimraf rollup
  rspec rubocop ruff rustc rustfmt rustup shellcheck sphinx-build strip stylelint swiftlint tsc tsup twine typedoc
  typos unittest venv vite vitest webpack xcode-select xcodebuild xcrun yamllint build conda mamba`;

const PROGRAMS = wordSet(`${SYSTEM} ${DEVELOPMENT}`);

/** Tools that run other code for some subcommands, and the subcommands for which they do not. */
const SUBCOMMANDS =
  /^(cargo( \+\S+)? (build|b|check|clippy|doc|fmt|test|nextest|bench|install|binstall|update|metadata|fetch|package|audit|deny|clean)|go (build|test|vet|mod|get|install|fmt|list|env|version|work)|dotnet (build|test|pack|publish|format|clean|tool|workload|nuget|--info)|(npm|pnpm|yarn|bun) (audit|pack|version|view|info|ls|list|cache|store|update|up|dedupe|outdated|whoami|link|pkg|set|get|init|remove|uninstall|prune|rebuild|dist-tag)|(composer|bundle|gem|poetry|uv|pdm|pipx|hatch|pipenv|mix|dart pub|flutter( pub)?) (install|update|require|sync|lock|build|venv|pip|python|tool install|version|check|validate|config|get|test|analyze|export|add|deps\.get|compile|audit)|(docker|podman|docker-compose)( buildx| compose| image)? (build|bake|pull|tag|images|load|save|inspect|version|info|rmi?|logout|manifest|imagetools|system|ps|logs|stop|down|create)|helm (lint|package|repo|dependency|template|version)|mkdocs build|swift (build|test)|deno (fmt|lint|check|test|install)|goreleaser|mike|(mvnw?|gradlew?|sbt)( -\S+)* (clean|build|test|check|verify|install|package|assemble|compile))( |$)|^\S+ (--version|--help|-v|-V|version)$/;

export function isInert(program: string, line: string): boolean {
  // PowerShell's own commands are named Verb-Noun.
  return (
    PROGRAMS.has(program) ||
    SUBCOMMANDS.test(line) ||
    /^(Get|Set|New|Add|Remove|Write|Out|Copy|Move|Test|Join|Split|Select|Where|ForEach|Sort|Convert\w+|Expand|Compress|Resolve|Rename|Push|Pop|Format|Measure|Install)-\w+$/i.test(
      program,
    )
  );
}
