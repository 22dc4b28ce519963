import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { tsImport } from 'tsx/esm/api';

const { carryOver } = await tsImport('../../src/fix/carry-over.ts', import.meta.url);
const { diffLines } = await tsImport('../../src/fix/line-changes.ts', import.meta.url);
const { Lines, splitLines } = await tsImport('../../src/text/lines.ts', import.meta.url);

/** What happens at each line of the staged text: nothing, or a change by the fix or by the user. */
const events = fc.array(
  fc.record({ by: fc.constantFrom('nobody', 'fix', 'user'), does: fc.constantFrom('replace', 'remove', 'insert') }),
  { minLength: 3, maxLength: 12 },
);
const style = fc.record({
  bom: fc.constantFrom('', '\uFEFF'),
  ending: fc.constantFrom('\n', '\r\n'),
  ended: fc.boolean(),
});

/** The text once these authors have made their changes. Lines are comments, so that only their merging is tested. */
function textOf(list, authors, { bom, ending, ended }) {
  const lines = list.flatMap(({ by, does }, at) => {
    const [old, added] = [`# line ${at}`, `# ${by} ${at}`];
    const changed = { replace: [added], remove: [], insert: [added, old] }[does];
    // An untouched line after each keeps the two authors' changes apart.
    return [...(authors.includes(by) ? changed : [old]), ...(at < list.length - 1 ? [`# between ${at}`] : [])];
  });
  return bom + lines.join(ending) + (ended ? ending : '');
}

test('edits on other lines are all kept, in the style of the file on disk, and a second run adds nothing', () => {
  const property = fc.property(events, style, style, (list, stagedStyle, diskStyle) => {
    const [staged, after] = [[], ['fix']].map((authors) => textOf(list, authors, stagedStyle));
    const lineChanges = diffLines(splitLines(staged), splitLines(after));
    const change = { path: '.github/workflows/ci.yml', before: new Lines(staged), after, lineChanges };
    const onDisk = textOf(list, ['user'], diskStyle);
    const merged = carryOver(change, onDisk);
    assert.equal(merged, textOf(list, ['fix', 'user'], diskStyle));
    assert.equal(carryOver(change, merged), merged);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
