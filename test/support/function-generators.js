// fast-check generators of programs whose functions call themselves and each other, and assign to nested properties.
// One description is written out in each language. Every call passes on a smaller depth, so the programs end.
import fc from 'fast-check';

const FIELD = fc.constantFrom('left', 'right');
const STATEMENTS = ['call', 'keep', 'nest', 'recurse', 'assign', 'copy', 'walk'];

/** `evaluating` names a function that runs its value as code, which no fix can make safe. */
function programs([fewestFunctions, mostFunctions], [fewestStatements, mostStatements]) {
  const statement = fc.record({
    kind: fc.constantFrom(...STATEMENTS),
    callee: fc.nat(9999),
    other: fc.nat(9999),
    outer: FIELD,
    inner: FIELD,
  });
  const body = fc.array(statement, { minLength: fewestStatements, maxLength: mostStatements, size: 'max' });
  return fc.record({
    bodies: fc.array(body, { minLength: fewestFunctions, maxLength: mostFunctions, size: 'max' }),
    evaluating: fc.option(fc.nat(9999), { nil: undefined, freq: 2 }),
  });
}

export const SMALL_PROGRAMS = programs([1, 4], [1, 3]);
/** Hundreds of calls, yet within the 21,000 characters that GitHub allows a script. */
export const LARGE_PROGRAMS = programs([24, 40], [4, 7]);
export const programsOfSize = (functions) => programs([functions, functions], [5, 5]);

const bash = {
  title: '"${{ title }}"',
  argument: '"$1"',
  opening: `walk() {
  if [ "$1" -le 0 ]; then printf %s "$2"; else walk $(($1 - 1)) "$2" | cat; fi
}`,
  define: (name, statements) => `${name}() {
  local n=$(($1 - 1)) v="$2"
  if [ "$n" -lt 0 ]; then printf %s "$v"; return; fi
${statements.map((statement) => `  ${statement}\n`).join('')}  printf %s "$v ${name}"
}`,
  call: ({ callee }) => `${callee} $n "$v" >/dev/null`,
  keep: ({ callee }) => `v="$(${callee} $n "$v")"`,
  nest: ({ callee, other }) => `v="$(${callee} $n "$(${other} $n "$v")")"`,
  assign: ({ callee, outer, inner }) => `${outer}_${inner}="$(${callee} $n "\${${outer}_${inner}:-$v}")"`,
  copy: ({ outer, inner }) => `${inner}_${outer}="$v"; v="\${${outer}_${inner}:-$v}"`,
  walk: () => 'v="$(walk 2 "$v")"',
  evaluate: 'eval ": \\"$v\\""',
  closing: (input) => `git --version\nf0 2 ${input}`,
};

const javaScript = {
  title: "'${{ title }}'",
  argument: 'process.argv[2]',
  opening: `const tree = { left: { left: '', right: '' }, right: { left: '', right: '' } };
const walk = (node) => (typeof node === 'string' ? node : walk(node.left) || walk(node.right));
const copy = (node) => (typeof node === 'string' ? node : { left: copy(node.left), right: copy(node.right) });`,
  define: (name, statements) => `function ${name}(n, v) {
  if (--n < 0) return v;
${statements.map((statement) => `  ${statement};\n`).join('')}  return v + ' ${name}';
}`,
  call: ({ callee }) => `${callee}(n, v)`,
  keep: ({ callee }) => `v = ${callee}(n, v)`,
  nest: ({ callee, other }) => `v = ${callee}(n, ${other}(n, v))`,
  assign: ({ callee, outer, inner }) => `tree.${outer}.${inner} = ${callee}(n, tree.${outer}.${inner} || v)`,
  copy: ({ outer, inner }) => `tree.${outer} = copy(tree.${inner})`,
  walk: () => 'v = walk(tree) || v',
  evaluate: `eval("'" + v + "'")`,
  closing: (input) =>
    `require('node:child_process').execSync('git --version');\nconsole.log(f0(2, ${input}), walk(tree));`,
};

const python = {
  title: "'${{ title }}'",
  argument: 'sys.argv[1]',
  opening: `import subprocess, sys
from types import SimpleNamespace as Node
tree = Node(left=Node(left='', right=''), right=Node(left='', right=''))
def walk(node):
    return node if isinstance(node, str) else walk(node.left) or walk(node.right)
def copy(node):
    return node if isinstance(node, str) else Node(left=copy(node.left), right=copy(node.right))`,
  define: (name, statements) => `def ${name}(n, v):
    n -= 1
    if n < 0:
        return v
${statements.map((statement) => `    ${statement}\n`).join('')}    return v + ' ${name}'`,
  call: javaScript.call,
  keep: javaScript.keep,
  nest: javaScript.nest,
  assign: ({ callee, outer, inner }) => `tree.${outer}.${inner} = ${callee}(n, tree.${outer}.${inner} or v)`,
  copy: javaScript.copy,
  walk: () => 'v = walk(tree) or v',
  evaluate: javaScript.evaluate,
  closing: (input) => `subprocess.run(['git', '--version'])\nprint(f0(2, ${input}), walk(tree))`,
};

const LANGUAGES = { bash, sh: bash, 'github-script': javaScript, python };
export const SHELLS_WITH_FUNCTIONS = Object.keys(LANGUAGES);

/** Writes a program out. Its `input` is 'title', for an expression in the script, or 'argument', for a script in a file. */
export function scriptOf({ bodies, evaluating }, shell, input = 'title') {
  const language = LANGUAGES[shell];
  const nameOf = (number) => `f${number % bodies.length}`;
  const definitions = bodies.map((body, at) => {
    const name = nameOf(at);
    const statements = body.map(({ kind, callee, other, ...fields }) =>
      kind === 'recurse'
        ? language.keep({ callee: name })
        : language[kind]({ callee: nameOf(callee), other: nameOf(other), ...fields }),
    );
    const evaluates = evaluating !== undefined && nameOf(evaluating) === name;
    return language.define(name, evaluates ? [...statements, language.evaluate] : statements);
  });
  return [language.opening, ...definitions, language.closing(language[input])].join('\n');
}
