// Generates one workflow's data, and spells it in a random mix of YAML's styles.
import fc from 'fast-check';
import { Document, isMap, isPair, isScalar, isSeq, visit } from 'yaml';

const SCRIPTS = [
  'echo "${{ github.event.issue.title }}"',
  "echo 'it said: ${{ github.event.issue.body }}' # ✓ 日本語 🎉",
  'echo one\necho ${{ github.head_ref }}\n\necho "a\\tb ${{ github.head_ref }}"\n',
  'if true; then\n  echo "${{\n  github.event.comment.body }}"\nfi\n\n\n',
  "cat <<'EOF'\n$HOME ${{ github.event.issue.title }}\nEOF",
  'git push',
  'echo nothing',
];

const optionalKeys = (model, ...requiredKeys) => fc.record(model, { requiredKeys, noNullPrototype: true });
const shuffled = (object) => {
  const entries = Object.entries(object);
  return fc.shuffledSubarray(entries, { minLength: entries.length }).map(Object.fromEntries);
};
const env = fc.constantFrom({ A: '1' }, { A: '1', B: 'two\nlines\n' }, {}, null);
const step = fc.oneof(
  {
    weight: 4,
    arbitrary: optionalKeys({ name: fc.constant('A: step'), run: fc.constantFrom(...SCRIPTS), env }, 'run').chain(
      shuffled,
    ),
  },
  { weight: 1, arbitrary: fc.constant({ uses: 'actions/checkout@v5' }) },
  {
    weight: 1,
    arbitrary: fc.constant({
      uses: 'actions/github-script@v8',
      with: { script: "console.log('${{ github.head_ref }}')\n" },
    }),
  },
);
const job = (extra) =>
  optionalKeys(
    { 'runs-on': fc.constant('ubuntu-latest'), steps: fc.array(step, { minLength: 1, maxLength: 3 }), ...extra },
    'runs-on',
    'steps',
  ).chain(shuffled);
const data = optionalKeys(
  {
    name: fc.constant('CI'),
    on: fc.constantFrom('issues', ['issues'], { issues: null }, { issues: { types: ['opened'] } }),
    permissions: fc.constantFrom(
      'write-all',
      { contents: 'write' },
      { issues: 'write', contents: 'read' },
      { issues: 'write', pages: 'write' },
    ),
    env,
    jobs: optionalKeys({ first: job({}), second: job({ needs: fc.constantFrom('first', ['first']) }) }, 'first'),
  },
  'on',
  'jobs',
).chain(shuffled);

const SCALAR_STYLES = ['PLAIN', 'PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL', 'BLOCK_FOLDED'];

function spell(value, choices, layout) {
  const pick = (count) => choices.next().value % count;
  const document = new Document(value, { aliasDuplicateObjects: layout.aliases });
  let comments = 0;
  visit(document, (role, node, ancestors) => {
    const inFlow = ancestors.some((ancestor) => ancestor.flow);
    const isText = ancestors.findLast(isPair)?.key.value.match(/^(run|script|name|B)$/);
    if (isMap(node) || isSeq(node)) node.flow = pick(ancestors.length > 1 ? 7 : 30) === 0;
    if (!isScalar(node) || node.value === null) return;
    node.type = role === 'key' ? (pick(12) ? 'PLAIN' : 'QUOTE_DOUBLE') : SCALAR_STYLES[pick(isText ? 6 : 4)];
    if (inFlow) return;
    if (role === 'key' && pick(6) === 0) node.commentBefore = ` note ${++comments}.`;
    if (role === 'key' && pick(5) === 0) node.spaceBefore = true;
    if (role === 'value' && !isText && pick(6) === 0) node.comment = ` note ${++comments}.`;
  });
  const { indent, indentSeq, lineWidth, start, ending, finalNewline } = layout;
  const body = document.toString({ indent, indentSeq, lineWidth, minContentWidth: 10, nullStr: '' });
  const text = start + (finalNewline === 'none' ? body.trimEnd() : body + finalNewline);
  return text.replaceAll('\n', () => (ending === 'mixed' ? ['\n', '\r\n'][pick(2)] : ending));
}

const layout = fc.record({
  indent: fc.constantFrom(2, 2, 3, 4),
  indentSeq: fc.boolean(),
  lineWidth: fc.constantFrom(0, 0, 30, 80),
  aliases: fc.constantFrom(false, false, false, true),
  start: fc.constantFrom('', '', '---\n', '\uFEFF', '\uFEFF# top\n'),
  ending: fc.constantFrom('\n', '\n', '\r\n', 'mixed'),
  finalNewline: fc.constantFrom('', '', 'none', '...\n', '# end\n'),
});

export const styledWorkflow = fc
  .tuple(data, fc.infiniteStream(fc.noBias(fc.nat(1000))), layout)
  .map(([value, choices, chosen]) => ({ text: spell(value, choices, chosen), aliases: chosen.aliases }));

const FRAGMENTS = [
  ...[
    ' ',
    '  ',
    '\n',
    '\n  ',
    '\n\n',
    '\n    \n',
    '\r\n',
    '\t',
    '\u00A0',
    '\u2028',
    '#',
    ' #',
    ':',
    ': ',
    '-',
    '- ',
    '? ',
  ],
  ...[
    '"',
    "'",
    '\\',
    '|',
    '|-\n',
    '>',
    '[',
    ']',
    '{',
    '}',
    ',',
    '&a ',
    '*a',
    '!x ',
    '%',
    '---\n',
    '...\n',
    '${{',
    '}}',
  ],
];

/** A workflow with a few slips of the hand in it, which may or may not leave it valid. */
export const damagedWorkflow = fc
  .tuple(
    styledWorkflow,
    fc.array(fc.tuple(fc.noBias(fc.nat(5000)), fc.constantFrom(...FRAGMENTS), fc.nat(1)), { maxLength: 2 }),
  )
  .map(([{ text }, slips]) =>
    slips.reduce((result, [position, fragment, deleted]) => {
      const at = position % (result.length + 1);
      return result.slice(0, at) + fragment + result.slice(at + deleted);
    }, text),
  );
