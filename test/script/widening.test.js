// Large scripts are followed less exactly. Whatever is given up, an outsider's text and the token are never lost.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { check } from '../../dist/index.js';
import { workflowRunning } from '../support/injections.js';
import { indent, workflowOf } from '../support/workflows.js';

const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');

/** Uses up the allowance for tracing calls in place, so that what follows goes through summaries. */
const MANY_CALLS = `busy() { local a="$1"; echo "$a" "$a"; }\n${lines(500, (at) => `busy ${at}`)}`;
/** Makes a script long enough to be surveyed. */
const PADDING = lines(1500, (at) => `echo "this is line ${at} of a long script"`);

const TOKEN = '  env:\n    GH_TOKEN: ${{ github.token }}\n';

function permissionFix(name, script, env = '') {
  const steps = `- uses: actions/checkout@v5\n- run: ./${name}\n${env}`;
  return check(workflowOf(steps, { permissions: null }), { files: { [name]: script } })[0].remediation;
}

function assertGrants(script, grant, env) {
  const { applicability, patch } = permissionFix('task.sh', script, env);
  assert.deepEqual([applicability, patch.includes(grant)], ['safe', true], patch);
}

const fixOf = (shell, script) => check(workflowRunning(shell, script))[0].remediation.applicability;

for (const [way, before] of Object.entries({ summaries: MANY_CALLS, 'a survey': PADDING })) {
  describe(`through ${way}`, () => {
    test('a command is found behind a wrapper', () => {
      assertGrants(`run() { "$@"; }\nrun ls\n${before}run git push\n`, 'contents: write');
    });

    test("a request is told from a function's arguments and the script's variables", () => {
      const api = 'api() { curl -X "$1" -H "Authorization: Bearer $GH_TOKEN" "$API/$2"; }';
      const script = `API=https://api.github.com/repos/a/b\n${api}\napi GET tags\n${before}api POST issues\n`;
      assertGrants(script, 'issues: write', TOKEN);
    });

    test('a token that goes round a circle of calls to an unknown host holds the job', () => {
      const circle = 'ping() { pong "$2" "$1"; }\npong() { curl -d "$1" https://example.com; ping "$1" "$2"; }';
      const script = `${circle}\nping a b\n${before}ping a "$GH_TOKEN"\n`;
      assert.equal(permissionFix('task.sh', script, TOKEN).applicability, 'unsafe');
    });
  });
}

test('a summary tells the argument that is evaluated from the one that is not', () => {
  const script = (args) => `both() { eval "$1"; echo "$2"; }\nboth true a\n${MANY_CALLS}both ${args}\n`;
  assert.equal(fixOf('bash', script('true "${{ title }}"')), 'safe');
  assert.equal(fixOf('bash', script('"${{ title }}" a')), 'manual');
});

test('a value is still seen to be evaluated when a summary has too many variables to list', () => {
  const many = `many() {\n${lines(40, (at) => `v${at}="$1"`)}}\nmany a\n`;
  for (const at of [0, 39]) {
    assert.equal(fixOf('bash', `${many}${MANY_CALLS}many "\${{ title }}"\neval "$v${at}"\n`), 'manual');
  }
});

test('an outsider is still the source of an output that is made of too many variables to list', () => {
  const script = `all="$TITLE"\n${lines(300, (at) => `all="$all $V${at}"`)}echo "all=$all" >> "$GITHUB_OUTPUT"\n`;
  const first = `- id: first\n  env:\n    TITLE: \${{ github.event.issue.title }}\n  run: |\n${indent(script, 4)}`;
  const [finding] = check(workflowOf(`${first}- run: echo \${{ steps.first.outputs.all }}\n`));
  assert.deepEqual([finding.rule, finding.values.source], ['script-injection', 'github.event.issue.title']);
});

test('a recursive walk over the event still ends in an outsider', () => {
  const walk = `const walk = (node) => node ? [${lines(30, (at) => `walk(node.part${at}),`)} node].join() : '';`;
  const script = indent(`${walk}\ncore.setOutput('all', walk(context.payload));\n`, 6);
  const first = `- id: first\n  uses: actions/github-script@v8\n  with:\n    script: |\n${script}`;
  const findings = check(workflowOf(`${first}- run: echo \${{ steps.first.outputs.all }}\n`));
  assert.deepEqual(
    findings.map(({ rule }) => rule),
    ['script-injection'],
  );
});

test('JavaScript variables of one name in different scopes are different variables', () => {
  const script = (name) =>
    `function log(text) { core.info(text); }\nfunction run(text) { eval(text); }\nlog('a'); run('1');\n${name}('\${{ title }}');\n`;
  assert.equal(fixOf('github-script', script('log')), 'safe');
  assert.equal(fixOf('github-script', script('run')), 'manual');
});

test('a minified bundle is not parsed, and holds the job only if it gets the token or seems to push', () => {
  const bundle = (command) => `require("child_process").execSync("${command}");${'a=b(c);'.repeat(7000)}`;
  assert.equal(permissionFix('bundle.js', bundle('ls')).applicability, 'safe');
  assert.equal(permissionFix('bundle.js', bundle('ls'), TOKEN).applicability, 'unsafe');
  assert.equal(permissionFix('bundle.js', bundle('git push')).applicability, 'unsafe');
});
