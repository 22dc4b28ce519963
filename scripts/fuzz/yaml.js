// A longer run of the YAML properties. Usage: node scripts/fuzz/yaml.js [ROUNDS] [SEED]
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fix } from '../../dist/index.js';
import { assertSoundFix } from '../../test/support/fix-properties.js';
import { assertParsersAgree } from '../../test/support/parser-properties.js';
import { damagedWorkflow, styledWorkflow } from '../../test/support/styled-workflows.js';

const [numRuns = 2000, seed = Date.now() % 1e6] = process.argv.slice(2).map(Number);
const settings = { numRuns, seed, endOnFailure: true };
console.log(`${numRuns} rounds of each property, with seed ${seed}`);

fc.assert(
  fc.property(damagedWorkflow, (text) => void assertParsersAgree(text)),
  { ...settings, numRuns: numRuns * 10 },
);
fc.assert(
  fc.property(
    styledWorkflow,
    fc.constantFrom('step', 'workflow'),
    (workflow, scope) => void assertSoundFix(workflow, scope),
  ),
  settings,
);
fc.assert(
  fc.property(damagedWorkflow, (text) => {
    const fixed = fix(text, { unsafeFixes: true }).text;
    assert.equal(fix(fixed, { unsafeFixes: true }).text, fixed);
  }),
  settings,
);
console.log('no failure');
