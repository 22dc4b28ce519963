import { alternativesOf, subexpressions } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';

const CONVENTIONS: [RegExp, string][] = [
  [/^github\.event\.inputs\./, 'inputs.'],
  [/^github\.event\.commits\.(\d+)\.(.+)/, 'commit.$2.$1'],
  [/^github\.event\.head_commit\./, 'commit.'],
  [/^github\.event$/, 'event'],
  [/^github\.(event\.)?/, ''],
  [/^pull_request\b/, 'pr'],
  [/^client_payload\b/, 'payload'],
  [/^(steps|needs)\.(.+)\.outputs\./, '$2.'],
  [/^ref$/, 'full_ref'],
  [/^github$/, 'context'],
];

/** The runner and common tools give meaning to names that start like this. */
const RESERVED_PREFIX =
  /^(\d|(GITHUB|RUNNER|ACTIONS|INPUT|STATE|GH|GIT|NODE|NPM|BASH|LD|DYLD|PYTHON|PIP|CARGO|DOCKER|AWS|LC|XDG)_)/;

export function isRunnerVariable(name: string): boolean {
  return /^(GITHUB|RUNNER)_/i.test(name);
}

/** A conventional name for the variable that holds an expression's value, such as `PR_HEAD_REF`. */
export function conventionalName(expression: Expression): string {
  const [main = expression] = alternativesOf(expression).filter(({ kind }) => kind !== 'literal');
  const paths = subexpressions(main).filter((part) => part.kind === 'path');
  const names = [
    ...(paths.find(({ base }) => !base)?.names ?? ['value']),
    ...(main.kind === 'path' && main.base ? main.names : []),
  ];
  const path = names
    .join('.')
    .replace(/([a-z])([A-Z])/g, (pair, a: string, b: string) =>
      /^github/i.test(names[0] ?? '') && !names.includes('inputs') ? pair : `${a}_${b}`,
    );
  const short = CONVENTIONS.reduce(
    (text, [pattern, replacement]) => text.replace(pattern, replacement),
    path.toLowerCase(),
  );
  const words: string[] = short.toUpperCase().match(/[A-Z0-9]+/g) ?? [];
  if (main.kind === 'call' && main.name === 'tojson') words.push('JSON');
  // A step called changed-files has an output called all_changed_files.
  const name = words.filter((word, at) => /^\d+$/.test(word) || words.lastIndexOf(word) === at).join('_');
  return RESERVED_PREFIX.test(`${name}_`) || !name.includes('_') ? `VALUE_${name}` : name;
}
