// Real commits through the installed hook, in every state that a repository can be in.
import assert from 'node:assert/strict';
import { chmodSync, existsSync, lstatSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { CLI, folder, repository, Sandbox } from '../support/sandbox.js';
import { CLEAN, FIXED, PATH, VULNERABLE } from '../support/workflows.js';
import { assertCommitted, assertRejected, hooked, POSIX_ONLY, succeeds, tryCommit, writeScript } from './support.js';

const crlf = (text) => text.replaceAll('\n', '\r\n');

test('the staged text is judged, not the text on disk', () => {
  const repo = hooked().stage({ [PATH]: VULNERABLE });
  assertRejected(tryCommit(repo.write({ [PATH]: CLEAN })));
  succeeds(tryCommit(repo.stage({ [PATH]: CLEAN }).write({ [PATH]: VULNERABLE })));
  assert.equal(repo.read(PATH), VULNERABLE);
});

test('a first commit is fixed', () => {
  const repo = repository().stage({ [PATH]: VULNERABLE });
  succeeds(repo.wfHook('install', '--fix'));
  succeeds(tryCommit(repo));
  assertCommitted(repo);
});

for (const args of [['-a'], ['-a', '--amend'], [PATH], ['--include', PATH], ['--amend', PATH]]) {
  test(`git commit ${args.join(' ')} holds the fixed text and leaves a clean tree`, () => {
    const repo = hooked('--fix').commit({ [PATH]: CLEAN });
    repo.write({ [PATH]: VULNERABLE }).git('commit', '-m', 'Change', ...args);
    assertCommitted(repo);
  });
}

test('git commit --amend fixes what is newly staged', () => {
  const repo = hooked('--fix').stage({ [PATH]: VULNERABLE });
  repo.git('commit', '--amend', '--no-edit');
  assertCommitted(repo);
});

test('git commit PATH leaves other staged files staged, and unfixed', () => {
  const other = '.github/workflows/other.yml';
  const repo = hooked('--fix').stage({ [PATH]: VULNERABLE, [other]: VULNERABLE });
  repo.run('git', ['commit', '-m', 'Change', 'workflows/ci.yml'], { cwd: '.github' });
  assertCommitted(repo, { status: `A  ${other}\n` });
  assert.equal(repo.git('show', `:${other}`), VULNERABLE);
});

test('a linked worktree is fixed in its own index', () => {
  const main = hooked('--fix');
  const linked = folder();
  main.git('worktree', 'add', '--quiet', '-b', 'side', linked.root);
  linked.stage({ [PATH]: VULNERABLE }).git('commit', '-m', 'Change', PATH);
  assertCommitted(linked);
  assert.equal(main.git('status', '--porcelain'), '');
});

test('a hook may change folder before it runs wf-hook', () => {
  const main = repository().commit({ 'web/index.html': '' });
  writeScript(main, '.git/hooks/pre-commit', '#!/bin/sh\ncd web && "$NODE" "$CLI" --fix\n');
  const linked = folder();
  main.git('worktree', 'add', '--quiet', '-b', 'side', linked.root);
  for (const repo of [main, linked]) {
    succeeds(tryCommit(repo.stage({ [PATH]: VULNERABLE }), { env: { NODE: process.execPath, CLI } }));
    assertCommitted(repo);
  }
});

test('a submodule has its own hook, and its parent does not look inside it', () => {
  const parent = hooked('--fix');
  const origin = repository().commit({ [PATH]: CLEAN });
  parent.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '--quiet', origin.root, 'action.yml');
  const submodule = new Sandbox(parent.path('action.yml'));
  succeeds(submodule.wfHook('install', '--fix'));
  submodule.write({ [PATH]: VULNERABLE }).git('commit', '-a', '-m', 'Change');
  assertCommitted(submodule);
  parent.git('commit', '-a', '-m', 'Add a submodule');
  assert.equal(parent.git('status', '--porcelain'), '');
});

test('a merge in progress is refused while it has conflicts, then fixed with both parents kept', () => {
  const repo = hooked('--fix');
  repo.git('checkout', '--quiet', '-b', 'side');
  repo.commit({ [PATH]: VULNERABLE }).git('checkout', '--quiet', 'main');
  repo.commit({ [PATH]: CLEAN }).run('git', ['merge', 'side']);
  const conflicted = repo.wfHook('--fix');
  assert.equal(conflicted.status, 2);
  assert.match(conflicted.stderr, /merge conflict/);
  succeeds(tryCommit(repo.stage({ [PATH]: VULNERABLE })));
  assertCommitted(repo);
  assert.equal(repo.git('rev-parse', 'HEAD^2'), repo.git('rev-parse', 'side'));
});

test('a file that is renamed into the workflows folder is checked', () => {
  const repo = hooked('--fix').commit({ 'draft.yml': VULNERABLE });
  mkdirSync(repo.path('.github/workflows'), { recursive: true });
  repo.git('mv', 'draft.yml', PATH);
  succeeds(tryCommit(repo));
  assertCommitted(repo);
});

test('deletions and intent-to-add entries are left alone', () => {
  const [gone, later] = ['.github/workflows/gone.yml', '.github/workflows/later.yml'];
  const repo = hooked('--fix').commit({ [gone]: VULNERABLE });
  repo.git('rm', '--quiet', gone);
  repo.write({ [later]: VULNERABLE }).git('add', '--intent-to-add', later);
  succeeds(tryCommit(repo.stage({ [PATH]: VULNERABLE })));
  assertCommitted(repo, { status: ` A ${later}\n` });
  assert.equal(repo.read(later), VULNERABLE);
});

test('a staged file that is deleted on disk stays deleted', () => {
  const repo = hooked('--fix').stage({ [PATH]: VULNERABLE });
  rmSync(repo.path('.github'), { recursive: true });
  succeeds(tryCommit(repo));
  assertCommitted(repo, { status: ` D ${PATH}\n` });
});

for (const index of ['--no-sparse-index', '--sparse-index']) {
  test(`a file outside a sparse checkout is fixed and stays outside, with ${index}`, () => {
    const repo = hooked('--fix').commit({ 'src/main.c': '' });
    repo.git('checkout', '--quiet', '-b', 'side');
    repo.commit({ [PATH]: VULNERABLE }).git('checkout', '--quiet', 'main');
    repo.git('sparse-checkout', 'set', '--cone', index, 'src');
    repo.git('merge', '--no-ff', '--no-commit', 'side');
    succeeds(tryCommit(repo));
    assertCommitted(repo);
    assert.equal(existsSync(repo.path(PATH)), false);
  });
}

const CONVERSIONS = {
  'core.autocrlf': { config: { 'core.autocrlf': 'true' }, onDisk: crlf },
  'eol=crlf': { attributes: 'text eol=crlf', onDisk: crlf },
  '-text': { config: { 'core.autocrlf': 'true' }, attributes: '-text', onDisk: crlf, stored: crlf },
  'working-tree-encoding': {
    attributes: 'working-tree-encoding=UTF-16LE',
    onDisk: (text) => Buffer.from(text, 'utf16le'),
  },
  'a filter': {
    config: { 'filter.quote.clean': "sed 's/^> //'", 'filter.quote.smudge': "sed 's/^/> /'" },
    attributes: 'filter=quote',
    onDisk: (text) => text.replace(/^(?=[^])/gm, '> '),
  },
};
for (const [name, { config = {}, attributes = '', onDisk, stored = String }] of Object.entries(CONVERSIONS)) {
  test(`the blob and the file each keep their own form under ${name}`, () => {
    const repo = hooked('--fix').commit({ '.gitattributes': `*.yml ${attributes}\n` });
    for (const setting of Object.entries(config)) repo.git('config', ...setting);
    const paths = [PATH, '.github/workflows/second one.yml'];
    succeeds(tryCommit(repo.stage(Object.fromEntries(paths.map((path) => [path, onDisk(VULNERABLE)])))));
    for (const path of paths) {
      assertCommitted(repo, { path, text: stored(FIXED) });
      assert.deepEqual(readFileSync(repo.path(path)), Buffer.from(onDisk(FIXED)));
    }
  });
}

test('odd names are taken literally', () => {
  const everywhere = ['with space.yml', "it's.yaml", '[ab].yml', '.hidden.yml', '-dash.yml', '工作流 ✓.yml'];
  const posix = process.platform === 'win32' ? [] : ['"quoted".yml', '*.yml', 'back\\slash.yml', 'new\nline.yml'];
  const paths = [...everywhere, ...posix].map((name) => `.github/workflows/${name}`);
  const repo = hooked('--fix').write({ '.github/workflows/a.yml': VULNERABLE });
  succeeds(tryCommit(repo.stage(Object.fromEntries(paths.map((path) => [path, VULNERABLE])))));
  for (const path of paths) assertCommitted(repo, { path, status: '?? .github/workflows/a.yml\n' });
});

test(
  'a name that is not UTF-8 is reported, and never staged under another',
  { skip: process.platform !== 'linux' && 'needs such names' },
  () => {
    const repo = hooked('--fix').write({ [PATH]: VULNERABLE });
    succeeds(repo.run('sh', ['-c', `mv ${PATH} "$(printf '.github/workflows/caf\\351.yml')" && git add .`]));
    const before = repo.git('ls-files', '--stage');
    assertRejected(tryCommit(repo), /not valid UTF-8/);
    assert.equal(repo.git('ls-files', '--stage'), before);
  },
);

test("the user's git settings change nothing", () => {
  const repo = hooked('--fix');
  const settings = {
    'color.ui': 'always',
    'diff.noprefix': 'true',
    'diff.relative': 'true',
    'diff.external': 'false',
    'diff.renames': 'copies',
    'diff.blank.textconv': 'true',
    'core.abbrev': '5',
    'core.splitIndex': 'true',
    'index.version': '4',
  };
  for (const setting of Object.entries(settings)) repo.git('config', ...setting);
  repo.stage({ '.gitattributes': '*.yml diff=blank\n', 'src/main.c': '', [PATH]: VULNERABLE });
  assertRejected(repo.run(process.execPath, [CLI], { cwd: 'src' }));
  succeeds(tryCommit(repo, { env: { GIT_LITERAL_PATHSPECS: '1' } }));
  assertCommitted(repo);
});

test('a SHA-256 repository is fixed', () => {
  const repo = folder();
  repo.git('init', '--quiet', '--object-format=sha256');
  succeeds(repo.stage({ [PATH]: VULNERABLE }).wfHook('--fix'));
  assert.equal(repo.git('show', `:${PATH}`), FIXED);
});

test('the file mode survives', POSIX_ONLY, () => {
  const repo = hooked('--fix').write({ [PATH]: VULNERABLE });
  chmodSync(repo.path(PATH), 0o750);
  repo.git('add', PATH);
  succeeds(tryCommit(repo));
  assertCommitted(repo);
  assert.match(repo.git('ls-tree', 'HEAD', PATH), /^100755/);
  assert.equal(statSync(repo.path(PATH)).mode & 0o777, 0o750);
});

for (const link of [PATH, '.github']) {
  test(`nothing is written through a symbolic link at ${link}`, POSIX_ONLY, () => {
    const outside = folder({ [PATH]: VULNERABLE });
    const repo = repository().stage({ [PATH]: VULNERABLE });
    rmSync(repo.path(link), { recursive: true });
    symlinkSync(outside.path(link), repo.path(link));
    assert.match(succeeds(repo.wfHook('--fix')), /symbolic link/);
    assert.equal(repo.git('show', `:${PATH}`), FIXED);
    assertRejected(repo.wfHook('--fix', PATH), /symbolic link/);
    repo.wfHook('--fix', '--all');
    assert.equal(outside.read(PATH), VULNERABLE);
    assert.ok(lstatSync(repo.path(link)).isSymbolicLink());
  });
}

test('with paths or --all, the index is never touched', () => {
  for (const target of [PATH, '--all']) {
    const repo = repository().stage({ [PATH]: VULNERABLE });
    const index = readFileSync(repo.path('.git/index'));
    succeeds(repo.wfHook('--fix', target));
    assert.equal(repo.read(PATH), FIXED);
    assert.deepEqual(readFileSync(repo.path('.git/index')), index);
  }
});
