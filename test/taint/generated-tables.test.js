import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { TABLES } from '../../scripts/generate-tables.js';

for (const [path, generate] of Object.entries(TABLES)) {
  test(`${path} is what npm run generate writes`, () => {
    assert.deepEqual(JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8')), generate());
  });
}
