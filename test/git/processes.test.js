import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CLI, folder, repository } from '../support/sandbox.js';
import { VULNERABLE } from '../support/workflows.js';

/** Each workflow has a script and an action of its own, and an unstaged edit that is in the fix's way. */
function gitProcesses(count, flags) {
  const [called, workflows, edited] = [{}, {}, {}];
  for (let at = 0; at < count; at++) {
    called[`scripts/${at}.sh`] = `sh scripts/inner-${at}.sh\n`;
    called[`scripts/inner-${at}.sh`] = 'echo hello\n';
    called[`actions/${at}/action.yml`] =
      'runs:\n  using: composite\n  steps:\n    - { run: echo hello, shell: bash }\n';
    const steps = `      - uses: actions/checkout@v4\n      - run: sh scripts/${at}.sh\n      - uses: ./actions/${at}\n`;
    const path = `.github/workflows/${at}.yml`;
    called[path] = VULNERABLE.replace('issue.title', 'issue.number') + steps;
    workflows[path] = VULNERABLE + steps;
    edited[path] = workflows[path].replace('echo "', 'echo "Title: ');
  }
  const repo = repository().commit(called).stage(workflows).write(edited);
  const log = folder();
  const { status, stderr } = repo.run(process.execPath, [CLI, ...flags], { env: { GIT_TRACE: log.path('trace') } });
  assert.ok(status < 2, stderr);
  return log
    .read('trace')
    .match(/built-in: git [\w-]+/g)
    .sort();
}

for (const flags of [[], ['--fix'], ['--fix', '--new-only'], ['--fix', '--all']]) {
  test(`the number of git processes does not grow with the files: wf-hook ${flags.join(' ')}`, () => {
    assert.deepEqual(gitProcesses(8, flags), gitProcesses(2, flags));
  });
}
