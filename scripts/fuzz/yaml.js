// A longer run of the YAML properties.
// Usage: node scripts/fuzz/yaml.js [ROUNDS] [SEED] [PART OF A CHECK'S NAME], after a build.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fix } from '../../dist/index.js';
import { assertSoundFix } from '../../test/support/fix-properties.js';
import { assertParsersAgree } from '../../test/support/parser-properties.js';
import { damagedWorkflow, styledWorkflow } from '../../test/support/styled-workflows.js';
import { startFuzzing } from './run.js';

const { rounds, seed, report } = startFuzzing(2000);
const holds = (property, numRuns = rounds) => fc.assert(property, { numRuns, seed, endOnFailure: true });

report('the parsers agree', () => {
  holds(
    fc.property(damagedWorkflow, (text) => void assertParsersAgree(text)),
    rounds * 10,
  );
});

report('a fix is sound', () => {
  const scopes = fc.constantFrom('step', 'workflow');
  holds(fc.property(styledWorkflow, scopes, (workflow, scope) => void assertSoundFix(workflow, scope)));
});

report('a second fix changes nothing', () => {
  const property = fc.property(damagedWorkflow, (text) => {
    const fixed = fix(text, { unsafeFixes: true }).text;
    assert.equal(fix(fixed, { unsafeFixes: true }).text, fixed);
  });
  holds(property);
});
