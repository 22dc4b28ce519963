import assert from 'node:assert/strict';
import { tsImport } from 'tsx/esm/api';

const { parseFully } = await tsImport('../../src/workflow/yaml/full-parser.ts', import.meta.url);
const { parseQuickly } = await tsImport('../../src/workflow/yaml/quick-parser.ts', import.meta.url);

/** Returns whether the quick parser took the text on. If it did, its tree must be the full parser's. */
export function assertParsersAgree(text) {
  const quick = parseQuickly(text);
  if (quick) assert.deepEqual(quick, parseFully(text).root);
  return quick !== undefined;
}
