// Runs the scripts in ./places. A line `== OUTCOME in SHELLS [needs PROGRAMS] [: why]` heads each group, and blank lines
// part its scripts. The outcomes:
// - fixed: a safe fix, after which the script does the same and no value runs, though one did before;
// - kept: the same, with no hostile value that is known to get out of the original;
// - unsafe, refused: the text is left alone, and the finding stays with that kind of remedy.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { assertSameButSafe, fixed, withSources, workflowRunning } from '../support/injections.js';
import { lacking } from '../support/runner.js';
import { workflowOf } from '../support/workflows.js';

const PLACES = new URL('places/', import.meta.url);
const HEADING = /^(fixed|kept|unsafe|refused) in ([\w -]+?)(?: needs ([\w ]+))?(?::.*)?$/;
const REMEDIES = { unsafe: 'unsafe', refused: 'manual' };
const PROGRAMS = { python: ['python3'], bash: ['bash'], steps: ['bash'] };

function assertOutcome(outcome, before) {
  const { text, findings } = fixed(before);
  const remaining = findings.filter((finding) => !finding.fixed).map(({ remediation }) => remediation);
  if (outcome in REMEDIES) {
    assert.equal(text, before);
    assert.deepEqual([...new Set(remaining.map(({ applicability }) => applicability))], [REMEDIES[outcome]]);
    assert.doesNotMatch(remaining[0].text, /was dropped/);
    return;
  }
  assert.deepEqual(remaining, []);
  assert.notEqual(text, before);
  const firedBefore = assertSameButSafe(before, text, { tries: outcome === 'kept' ? 0 : Infinity });
  if (outcome === 'fixed') assert.ok(firedBefore, 'a hostile value runs in the original');
}

for (const file of readdirSync(PLACES)) {
  for (const group of readFileSync(new URL(file, PLACES), 'utf8').split(/^== /m).slice(1)) {
    const [heading, ...lines] = group.split('\n');
    const [, outcome, shells, needs] = HEADING.exec(heading);
    const scripts = lines.join('\n').trim().split(/\n\n+/);
    for (const shell of shells.split(' ')) {
      const skip = !(outcome in REMEDIES) && lacking(...(PROGRAMS[shell] ?? []), ...(needs?.split(' ') ?? []));
      describe(`${shell}: ${heading}`, { skip }, () => {
        for (const script of scripts) {
          const workflow = shell === 'steps' ? workflowOf(withSources(`${script}\n`)) : workflowRunning(shell, script);
          test(script.replaceAll('\n', ' ⏎ '), () => assertOutcome(outcome, workflow));
        }
      });
    }
  }
}
