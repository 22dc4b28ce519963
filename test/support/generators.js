// fast-check generators of scripts with expressions in every nesting of quotes, and of the ways to write them in YAML.
// Expressions go by the short names of ./injections.js. The scripts run, print what they were given, and can be fixed.
import fc from 'fast-check';
import { Document, visit } from 'yaml';
import { withSources } from './injections.js';

const TEXT = fc.constantFrom('${{ title }}', '${{ body }}', "${{ title || 'none' }}", '${{ number }}');
const WORD = fc.constant('${{ branch }}');
const SHALLOW = { maxDepth: 3, depthSize: 'small', depthIdentifier: 'script' };

const oneOf = (...choices) => fc.constantFrom(...choices);
const joined = (item, separator = '', maxLength = 3) =>
  fc.array(item, { minLength: 1, maxLength }).map((items) => items.join(separator));
const between = (open, inside, close = open) => inside.map((text) => open + text + close);
const filled = (template, ...parts) => fc.tuple(...parts).map((values) => template(...values));
const textWith = (...pieces) => joined(fc.oneof(TEXT, oneOf('a', '_', ' ', '[0]', ': ', ' #', 'é✓', ...pieces)), '', 4);

function bashScripts(extensions) {
  const singleQuoted = between("'", textWith('$x', '\\', '"', '`', '!'));
  const { command } = fc.letrec((tie) => ({
    expansion: fc.oneof(
      SHALLOW,
      oneOf('${x}', '${UNSET:-${{ branch }}}', '${UNSET:-"${{ title }}"}', "`echo '${{ title }}'`"),
      between('$(', tie('print'), ')'),
    ),
    doubleQuoted: between('"', joined(fc.oneof(textWith("'", '\\$', '\\"', '\\\\', '\\`'), tie('expansion'))), '"'),
    word: joined(
      fc.oneof(
        WORD,
        oneOf('a', '-', '/', '\\ ', '=', '${UNSET:-${{ branch }}}'),
        singleQuoted,
        tie('doubleQuoted'),
        ...(extensions ? [between("$'", textWith('\\t', "\\'", '$x', '"'), "'")] : []),
      ),
    ),
    print: joined(tie('word'), ' ', 2).map((words) => `printf '<%s>' ${words}`),
    command: fc.oneof(
      tie('print'),
      tie('word').map((word) => `y=${word}; printf '%s\\n' "$y"`),
      filled((word, print) => `case ${word} in '') ;; *) ${print} ;; esac`, tie('word'), tie('print')),
      filled((word, print) => `if [ ${word} != z ]; then\n  ${print}\nfi`, tie('doubleQuoted'), tie('print')),
      tie('word').map((word) => `f() { printf '%s' "$1"; }; f ${word} | cat # \${{ title }}`),
      between('cat <<EOF\n', joined(fc.oneof(textWith('"', "'", '\\$', '\n'), tie('expansion'))), '\nEOF'),
      between("cat <<'EOF'\n", textWith('$x', '$', '\\', '`', '"', "'", '\n'), '\nEOF'),
      between('sh -c \'printf "<%s>" "', textWith('\\$', '${x}'), '"\''),
      between("sh -c \"printf '<%s>' '", textWith('\\$x', '\\"', '\\\\', '\\n'), '\'"'),
      ...(extensions
        ? [between('cat <<< ', tie('word'), ''), between('[[ ', tie('doubleQuoted'), ' == *a* ]] && echo has || :')]
        : []),
    ),
  }));
  return between('x=1\n', joined(command, '\n'), '');
}

const javaScript = fc.letrec((tie) => ({
  string: fc.oneof(
    SHALLOW,
    between("'", textWith("\\'", '"', '\\\\', '\\n', '`')),
    between('"', textWith("'", '\\"', '\\\\', '${x}')),
    between('`', joined(fc.oneof(textWith("'", '"', '\\`', '$', '\n'), between('${', tie('value'), '}')))),
  ),
  value: fc.oneof(
    SHALLOW,
    tie('string'),
    filled(
      (string, rest) => string + rest,
      tie('string'),
      oneOf('.length', '[1]', '.toUpperCase()', ' * 1', 'in {} ? 1 : 0'),
    ),
    filled(
      (start, string) => start + string,
      oneOf('typeof', '!', '1 + 2 + ', '1 - ', 'await ', '0 ? 1 : '),
      tie('string'),
    ),
    filled(
      (left, operator, right) => left + operator + right,
      tie('value'),
      oneOf(' + ', ' < ', ' === ', ' || '),
      tie('value'),
    ),
    between('[...', tie('string'), '].length'),
  ),
})).value;

const pythonString = fc.oneof(
  filled((prefix, string) => prefix + string, oneOf('', 'r', 'f', 'u'), between("'", textWith('"', '\\\\', '%'))),
  between('f"', textWith('{x}', '{{', "'", '{x:>3}'), '"'),
  between('"""', textWith('"a', "'", '\n', '\\"', '"${{ title }}')),
);
const pythonValue = filled(
  (before, strings, after) => before + strings + after,
  oneOf('', '2 * ', 'not ', '"a" + ', '"%s" % ', '"a" in '),
  joined(pythonString, ' ', 2),
  oneOf('', '.upper()', '[1:]', ' * 2', ' if x else 0', ' + "z"'),
);

const powerShellArgument = fc.oneof(
  WORD,
  between("'", textWith("''", '$x', '`', '"')),
  between('"', textWith('`"', '""', '${x}', '$(1 + 1)', "'")),
  between("@'\n", textWith('$x', '`', '"', '\n'), "\n'@"),
  between('@"\n', textWith('${x}', '"', '\n'), '\n"@'),
);

/** Scripts by the shell that runs them. */
export const SCRIPTS = {
  bash: bashScripts(true),
  sh: bashScripts(false),
  'github-script': joined(between('console.log(', javaScript, ');'), '\n'),
  python: filled(
    (opening, prints) => `${opening}x = 1\n${prints}`,
    oneOf('', 'import os\n', '"""Prints."""\n', 'import sys, os.path\n', 'os = 2\n', '# first\n'),
    joined(
      filled((start, value) => `${start}print(${value})`, oneOf('', 'if x:\n    ', 'y = 2; '), pythonValue),
      '\n',
    ),
  ),
  pwsh: joined(
    filled((start, argument) => start + argument, oneOf('Write-Host ', 'git tag ', '$y = "a" + '), powerShellArgument),
    '\n',
  ),
};

const BRACKETS = [
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
  '"',
  "'",
  '\\',
  '\n',
  ' ',
  '#',
  ',',
  ';',
  '=',
  '.',
  'x',
  '\uE000',
  '\uE100',
];
const SHELL = '$( ${ $(( ` <<EOF <<< EOF | && if then fi case esac for in do done eval sh -c jq $x [[ ]] > f() local';

/** Pieces of each language's syntax, for text that is mostly not a valid script. */
export const FRAGMENTS = Object.fromEntries(
  Object.entries({
    bash: SHELL,
    sh: SHELL,
    'github-script': '` ${ => + / /* */ // const function return require eval exec.exec await ... ? : class new',
    python: `""" ''' f" rb' def lambda return import os for in as : := % eval( subprocess.run([ .write( @`,
    pwsh: `@" "@ @' '@ $( \${ $x \` <# #> | & iex if switch function -f --% > $env:X -match`,
  }).map(([shell, words]) => [shell, [...words.split(' '), ...BRACKETS, '${{ title }}', '${{ toJSON(body) }}']]),
);

export function jumbles(shell) {
  return joined(oneOf(...FRAGMENTS[shell]), '', 30);
}

/** Ways to write a workflow. The narrow widths fold lines, even in the middle of an expression. */
export const LAYOUTS = fc.record({
  style: oneOf('BLOCK_LITERAL', 'BLOCK_FOLDED', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'PLAIN'),
  flow: oneOf(false, false, false, true),
  ending: oneOf('', '\n'),
  lineWidth: oneOf(0, 40, 80),
  indent: oneOf(2, 4),
  indentSeq: fc.boolean(),
  newline: oneOf('\n', '\r\n'),
  env: oneOf(undefined, { OTHER: 'value' }, { ISSUE_TITLE: 'taken' }),
});

export function workflowIn({ style, flow, ending, newline, env, ...options }, shell, script) {
  const code = withSources(script) + ending;
  const step =
    shell === 'github-script' ? { uses: 'actions/github-script@v8', with: { script: code } } : { shell, run: code };
  const job = { 'runs-on': 'ubuntu-latest', steps: [{ ...step, env }] };
  const document = new Document({ on: 'issues', permissions: {}, jobs: { build: job } });
  document.getIn(['jobs', 'build', 'steps', 0]).flow = flow;
  visit(document, {
    Scalar(_, node) {
      if (node.value === code) node.type = style;
    },
  });
  return document.toString({ ...options, minContentWidth: 0 }).replaceAll('\n', newline);
}
