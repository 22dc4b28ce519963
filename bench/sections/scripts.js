// The largest real scripts that the target covers. `npm run sweep` tries all the others.
import { javaScriptFiles, shellScripts } from '../../test/support/real-scripts.js';
import { labelOf, measureScript, TARGET_BYTES, TARGET_STARTS } from '../one-script.js';
import { failedRow, row } from '../row.js';

const SCRIPTS_PER_LANGUAGE = 4;

/** Packages often hold the same file twice, so only one of each size is taken. */
function largest(scripts) {
  const bySize = new Map(scripts.filter(({ bytes }) => bytes <= TARGET_BYTES).map((script) => [script.bytes, script]));
  return [...bySize.values()].sort((a, b) => b.bytes - a.bytes).slice(0, SCRIPTS_PER_LANGUAGE);
}

export function realScripts() {
  const cases = [javaScriptFiles(), shellScripts()]
    .flatMap(largest)
    .flatMap((script) => ['nothing', 'the token'].map((handed) => ({ script, handed })));
  let within = 0;
  for (const { script, handed } of cases) {
    const { check, node, starts, failure } = measureScript(script, handed);
    if (failure) failedRow(labelOf(script, handed), failure);
    else row(labelOf(script, handed), check, node, 'node');
    if (starts <= TARGET_STARTS) within++;
  }
  console.log(`${within} of ${cases.length} are within ${TARGET_STARTS} empty node starts`);
}
