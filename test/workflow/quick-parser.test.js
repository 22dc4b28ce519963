import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { assertParsersAgree } from '../support/parser-properties.js';
import { damagedWorkflow } from '../support/styled-workflows.js';
import { VULNERABLE } from '../support/workflows.js';

test('the quick parser reads everyday YAML itself, as the yaml package does', () => {
  const texts = [
    VULNERABLE,
    `\uFEFF${VULNERABLE.replaceAll('\n', '\r\n')}`,
    '---\na: [b, "c", {d: e}] # note\nf:\n- g\n-\n  h: i\n',
    'a: >-\n  one\n  two\n\n    three\n  four\nb: |\n  x\n\n  # y\n# z\nc:',
    'a: one\n  two\nb:\n  c ${{ d }}\n',
    `"a b": 'it''s'\nc: "\\"\\n"\n`,
  ];
  for (const text of texts) assert.ok(assertParsersAgree(text), text);
});

test('whatever the quick parser accepts, it reads as the yaml package does', () => {
  const accepted = fc.sample(damagedWorkflow, { seed: 20263, numRuns: 1500 }).filter(assertParsersAgree);
  assert.ok(accepted.length > 50, `only ${accepted.length} samples took the quick path`);
});
