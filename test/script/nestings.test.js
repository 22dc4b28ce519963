import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { LAYOUTS, SCRIPTS, workflowIn } from '../support/generators.js';
import { assertSameButSafe, assertStaysText, fixed, workflowRunning } from '../support/injections.js';
import { lacking } from '../support/runner.js';

const SEED = 3;
const SHELLS = [
  { shell: 'bash', numRuns: 30, needs: 'bash' },
  { shell: 'sh', numRuns: 15, needs: 'sh' },
  { shell: 'github-script', numRuns: 8, needs: 'sh' },
  { shell: 'python', numRuns: 12, needs: 'python3' },
];

for (const { shell, numRuns, needs } of SHELLS) {
  test(`${shell}: generated scripts are fixed, run the same and run no value`, { skip: lacking(needs) }, () => {
    let exploited = 0;
    const property = fc.property(SCRIPTS[shell], LAYOUTS, (script, layout) => {
      const before = workflowIn(layout, shell, script);
      const { text, findings } = fixed(before);
      assert.deepEqual(
        findings.filter((finding) => !finding.fixed),
        [],
        before,
      );
      if (assertSameButSafe(before, text, { tries: 2 })) exploited++;
    });
    fc.assert(property, { seed: SEED, numRuns });
    assert.ok(exploited >= numRuns / 8, `a hostile value ran in only ${exploited} of the originals`);
  });
}

const PRINTS = [
  ['bash', 'bash', `printf %s '\${{ body }}'`],
  ['bash', 'bash', `cat <<'EOF'\n\${{ body }}\nEOF`],
  ['sh', 'sh', `sh -c "printf %s \${{ body }}"`],
  ['bash', 'jq', `jq -nr '"<\${{ body }}>"'`],
  ['github-script', 'sh', 'core.info(`<${{ body }}>`)'],
  ['python', 'python3', 'print(f"<${{ body }}>")'],
];

for (const [shell, needs, script] of PRINTS) {
  test(
    `${shell}: quotes, substitutions and line breaks arrive as text in ${JSON.stringify(script)}`,
    { skip: lacking(needs) },
    () => {
      assertStaysText(fixed(workflowRunning(shell, script)).text);
    },
  );
}
