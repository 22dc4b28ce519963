// Values that go into another program as data: each is fixed, and then run with values that are syntax there.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, test } from 'node:test';
import { parse, stringify } from 'yaml';
import { fixed, workflowRunning } from '../support/injections.js';
import { CANARY, lacking, runJob } from '../support/runner.js';
import { STAND_INS } from '../support/stand-ins.js';

const VALUES = [
  'Fix the build',
  '',
  'a/b|c,d#e:f & \\1 \\n \\',
  `'"$(touch ${CANARY})"' \`touch ${CANARY}\``,
  `touch ${CANARY}/e;s/a/`,
  `x/\ne touch ${CANARY}\n\\\ns/a/`,
  `" system("touch ${CANARY}") "`,
  `@{[ system "touch ${CANARY}" ]} #{system "touch ${CANARY}"}`,
];

function safelyFixed(before) {
  const { text, findings } = fixed(before);
  assert.deepEqual(
    findings.filter((finding) => !finding.fixed).map(({ remediation }) => remediation.text),
    [],
  );
  assert.notEqual(text, before);
  return text;
}

/** What the workflow prints for a value. `setup` goes before its script. */
function printed(text, value, setup = '') {
  const workflow = parse(text);
  const [step] = workflow.jobs.build.steps;
  if (setup) step.run = `${setup}\n${step.run}`;
  const issue = { title: value, body: value };
  const { output, errors, status, fired } = runJob(stringify(workflow), { github: { event: { issue } } });
  assert.deepEqual({ status, fired }, { status: 0, fired: false }, `${JSON.stringify(value)}: ${errors}\n${text}`);
  return output;
}

const calling = (name, program) => `${name}() { command ${program} "$@"; }`;
const yqVersion = spawnSync('yq', ['--version'], { encoding: 'utf8' }).stdout ?? '';
const lackingYq = (isMikeFarahs) =>
  lacking('yq') || (yqVersion.includes('mikefarah') !== isMikeFarahs && 'the other yq is installed');

/** Each script prints the value in angle brackets. */
const PRINTERS = [
  ...['awk', 'original-awk', 'busybox awk'].map((awk) => ({
    script: `awk 'BEGIN { print "<\${{ title }}>" }'`,
    setup: calling('awk', awk),
    skip: lacking(awk.split(' ')[0]),
  })),
  ...['sed', 'sed --posix', 'busybox sed'].flatMap((sed) =>
    [`"s/x/<\${{ title }}>/"`, `-E 's|(x)|<\${{ title }}>|;s/^$/y/'`].map((args) => ({
      script: `echo x | sed ${args}`,
      setup: calling('sed', sed),
      skip: lacking(sed.split(' ')[0]) || (sed.includes('--') && process.platform !== 'linux' && 'needs GNU sed'),
    })),
  ),
  { script: `echo x | perl -pe 's/x/<\${{ title }}>/'`, skip: lacking('perl') },
  { script: `perl -le "print '<\${{ title }}>'"`, skip: lacking('perl') },
  { script: `ruby -e 'puts "<\${{ title }}>"'`, skip: lacking('ruby') },
  { script: `yq e -n '"<\${{ title }}>"'`, skip: lackingYq(true) },
  { script: `echo 1 | yq -r --arg a b '"<\${{ title }}>"'`, skip: lackingYq(false) },
  ...[
    `docker run --rm -v "$PWD:/io" alpine sh -c 'printf "<%s>\\n" "\${{ title }}"'`,
    `docker exec app /bin/sh -ec "printf '<%s>\\n' '\${{ title }}'"`,
    `docker run -i --entrypoint sh alpine <<'EOF'\nprintf '<%s>\\n' "\${{ title }}"\nEOF`,
  ].map((script) => ({ script, setup: STAND_INS, skip: lacking('sh') })),
];

for (const shell of ['bash', 'sh']) {
  describe(`the value stays text in ${shell}`, () => {
    for (const { script, setup, skip } of PRINTERS) {
      const name = setup && setup !== STAND_INS ? `${setup}; ${script}` : script;
      test(name.replaceAll('\n', ' ⏎ '), { skip }, () => {
        const before = workflowRunning(shell, script);
        const after = safelyFixed(before);
        assert.equal(printed(before, VALUES[0], setup), `<${VALUES[0]}>\n`);
        for (const value of VALUES) assert.equal(printed(after, value, setup), `<${value}>\n`);
      });
    }
  });
}

test('line breaks that end a value cannot escape the delimiter of sed', { skip: lacking('sed') }, () => {
  const after = safelyFixed(workflowRunning('sh', 'echo x | sed "s/x/${{ body }}/"'));
  for (const value of ['a\n', 'a\n\n\n']) assert.equal(printed(after, value), 'a\n');
});

test('awk still compares a version as text', { skip: lacking('awk') }, () => {
  const after = safelyFixed(workflowRunning('sh', `printf '1.1\\n1.10\\n' | awk '$1 == "\${{ title }}"'`));
  assert.equal(printed(after, '1.10'), '1.10\n');
});

describe('a body with CRLF gives the same as before', () => {
  for (const [shell, script, program] of [
    ['github-script', 'console.log(JSON.stringify([`${{ body }}`.split("\\n"), `a ${{ body }}`]))', 'sh'],
    ['bash', "node -e 'console.log(JSON.stringify(`${{ body }}`))'", 'node'],
    ['python', `print(repr("""\${{ body }}"""), repr(r'''a \${{ body }} b'''))`, 'python3'],
    ['bash', `python3 -c "print(repr('''\${{ body }}'''))"`, 'python3'],
    ['bash', `ruby -e 'p "\${{ body }}", "a \${{ body }}"'`, 'ruby'],
  ]) {
    test(script, { skip: lacking(program) }, () => {
      const before = workflowRunning(shell, script);
      const body = '/label bug\r\n\r\nThanks';
      assert.equal(printed(safelyFixed(before), body), printed(before, body));
    });
  }
});
