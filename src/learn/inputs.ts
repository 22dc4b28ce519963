// A callee's inputs, by what each can do to its use of the token.
import { CREDENTIAL_NAME } from '../token/learned-needs.js';
import { githubValue, nodeValue } from '../token/values.js';
import { hasToken, TOKEN } from '../value/credentials.js';
import type { Value } from '../value/value.js';
import { inputDeclarations } from '../workflow/context.js';
import type { Workflow } from '../workflow/model.js';
import { scalarAt, textAt } from '../workflow/yaml/tree.js';
import type { Entry } from '../workflow/yaml/tree.js';

export interface Input {
  /** In lower case. */
  name: string;
  /** A `switch` has plain text for its default. A `free` one is required, or has a default that only a run can tell. */
  role: 'credential' | 'switch' | 'free';
  defaultsToToken: boolean;
  /** Its default as it is written, and as a condition sees it. */
  written: string;
  fallback: string;
}

/** What the `github` context holds. */
export function runnerValue(path: string): Value {
  return path === 'secrets.github_token' ? TOKEN : githubValue(path.replace(/^github\./, ''));
}

function declaredInput({ key, value }: Entry): Input {
  const name = key.value.toLowerCase();
  const fallback = scalarAt(value, 'default');
  const isBoolean = textAt(value, 'type') === 'boolean';
  const written = textAt(fallback) ?? (isBoolean ? 'false' : '');
  const defaultsToToken = fallback !== undefined && hasToken(nodeValue(fallback, runnerValue));
  const isCredential = defaultsToToken || (CREDENTIAL_NAME.test(name) && !/^(true|false)$/.test(written));
  const isFixed = !/\$\{\{|\n/.test(written) && (fallback !== undefined || textAt(value, 'required') !== 'true');
  const role = isCredential ? 'credential' : isFixed ? 'switch' : 'free';
  return { name, role, defaultsToToken, written, fallback: isBoolean && written === 'false' ? '' : written };
}

/** `read` are the inputs that its code asks for, which a caller can give even if they are not declared. */
export function inputsOf(definition: Workflow, read: readonly string[]): Input[] {
  const declared = inputDeclarations(definition, '*').map(declaredInput);
  const others = read.filter((name) => CREDENTIAL_NAME.test(name) && !declared.some((input) => input.name === name));
  return [
    ...declared,
    ...others.map((name): Input => ({ name, role: 'credential', defaultsToToken: false, written: '', fallback: '' })),
  ];
}
