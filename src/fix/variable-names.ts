import { wordSet } from '../collections.js';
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

/** The runner and common tools give meaning to names that start with these words. */
const RESERVED = wordSet(`GITHUB RUNNER ACTIONS INPUT STATE CI GH GIT SSH HTTP HTTPS BASH PROMPT LD DYLD LC XDG NODE NPM
  YARN PYTHON PIP UV POETRY CARGO JAVA MAVEN GRADLE DOTNET BUNDLE CMAKE DOCKER COMPOSE HELM TF AWS AZURE GOOGLE COSIGN`);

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
  // Names that people choose may be in camel case. GitHub's own are not, however they are spelled.
  const isGithubs = /^github$/i.test(names[0] ?? '') && !names.some((name) => /^(inputs|client_payload)$/i.test(name));
  const path = isGithubs ? names.join('.') : names.join('.').replace(/([a-z])([A-Z])/g, '$1_$2');
  const short = CONVENTIONS.reduce(
    (text, [pattern, replacement]) => text.replace(pattern, replacement),
    path.toLowerCase(),
  );
  const words: string[] = short.toUpperCase().match(/[A-Z0-9]+/g) ?? [];
  if (main.kind === 'call' && main.name === 'tojson') words.push('JSON');
  // A step called changed-files has an output called all_changed_files.
  const name = words.filter((word, at) => /^\d+$/.test(word) || words.lastIndexOf(word) === at).join('_');
  const [firstWord = ''] = name.split('_');
  if (name.includes('_') && !RESERVED.has(firstWord) && !/^\d/.test(name)) return name;
  return `${/^(steps|needs)$/i.test(names[0] ?? '') ? 'OUTPUT' : 'VALUE'}_${name}`;
}
