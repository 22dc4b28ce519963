import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { POSIX_ONLY, succeeds } from '../git/support.js';
import { folder, repository, Sandbox } from '../support/sandbox.js';
import { CLEAN, FIXED, PATH, VULNERABLE, workflowOf } from '../support/workflows.js';

const SCRIPT = 'gh issue close 1\n';
const ACTION = `runs:\n  using: composite\n  steps:\n    - shell: bash\n      run: ${SCRIPT}`;
const TOOLS = { 'tools/close.sh': SCRIPT, 'tools/action.yml': ACTION };

/** Whether wf-hook, in each of its ways of reading, has seen that the script or action in `place` closes an issue. */
function seesInto(repo, place) {
  const env = '\n  env:\n    GH_TOKEN: ${{ github.token }}\n';
  const steps = [`- run: bash ${place}/close.sh${env}`, `- uses: ./${place}${env}`];
  const texts = steps.map((step) =>
    workflowOf(`- uses: actions/checkout@v4\n${step}`, { permissions: '{ contents: read }' }),
  );
  repo.write({ [PATH]: texts[0], '.github/workflows/second.yml': texts[1] }).git('add', '.');
  return [[], ['--all']].map(
    (mode) => repo.json(...mode).findings.filter(({ rule }) => rule === 'insufficient-permissions').length,
  );
}

test('a script or action path never leads outside the repository', POSIX_ONLY, () => {
  const outside = folder(TOOLS);
  const repo = repository().write({ ...TOOLS, '.git/tools/close.sh': SCRIPT, '.git/tools/action.yml': ACTION });
  symlinkSync(outside.path('tools'), repo.path('out'));
  symlinkSync('.git/tools', repo.path('private'));
  assert.deepEqual(seesInto(repo, 'tools'), [2, 2]);
  for (const place of [`../${basename(outside.root)}/tools`, outside.path('tools'), 'out', '.git/tools', 'private']) {
    assert.deepEqual(seesInto(repo, place), [0, 0], place);
  }
});

test('a script that is a link is read where it leads, in the index and in commits as on disk', POSIX_ONLY, () => {
  const repo = repository().write({ ...TOOLS, 'near/keep': '', 'ring/keep': '', 'far/keep': '' });
  symlinkSync('../tools/close.sh', repo.path('near/middle.sh'));
  symlinkSync('middle.sh', repo.path('near/close.sh'));
  symlinkSync('../tools/action.yml', repo.path('near/action.yml'));
  symlinkSync('close.sh', repo.path('ring/close.sh'));
  symlinkSync(folder(TOOLS).path('tools/close.sh'), repo.path('far/close.sh'));
  for (const place of ['ring', 'far']) assert.deepEqual(seesInto(repo, place), [0, 0], place);
  assert.deepEqual(seesInto(repo, 'near'), [2, 2]);
  repo.git('commit', '--quiet', '-m', 'Add files');
  assert.deepEqual(repo.stage({ [PATH]: `${repo.read(PATH)}# End\n` }).json('--new-only').findings, []);
});

test('--all does not read a workflows folder that leads outside the repository', POSIX_ONLY, () => {
  const repo = repository();
  symlinkSync(folder({ [PATH]: VULNERABLE }).path('.github'), repo.path('.github'));
  const { stdout } = repo.wfHook('--all');
  assert.match(stdout, /leads outside the repository/);
  assert.doesNotMatch(stdout, /issue\.title/);
});

test('a repository that is itself called .github has its own root and settings', () => {
  const parent = folder({
    '.github/templates/ci.yml': VULNERABLE,
    '.github/.github/wf-hook.yml': 'exclude: [templates/*]\n',
  });
  const repo = new Sandbox(parent.path('.github'));
  repo.git('init', '--quiet');
  assert.deepEqual(repo.json('templates/ci.yml').findings, []);
});

test('a folder is searched without a repository, and other YAML is left alone', () => {
  const compose = 'services:\n  web:\n    image: nginx\n';
  const sandbox = folder({ [`one/${PATH}`]: VULNERABLE, [`two/${PATH}`]: CLEAN, 'compose.yml': compose });
  assert.match(succeeds(sandbox.wfHook('--fix', '.')), /2 files checked/);
  assert.deepEqual([sandbox.read(`one/${PATH}`), sandbox.read('compose.yml')], [FIXED, compose]);
});

test('a path that does not exist is a usage error', () => {
  for (const path of ['missing.yml', `${PATH}/below`]) {
    const { status, stderr } = folder({ [PATH]: CLEAN }).wfHook(path);
    assert.equal(status, 2);
    assert.match(stderr, /no such file or folder/);
  }
});
