// The functions that a PowerShell script defines, and the variables that its parts assign.
import { getOrCreate } from '../../collections.js';
import { isGroup, spellingOf, splitAt, variableIn } from './tree.js';
import type { Group, Item, Statement } from './tree.js';

export interface Parameter {
  name: string;
  isSwitch: boolean;
  fallback: Item[];
}

export interface FunctionDefinition {
  name: string;
  parameters: Parameter[];
  body: Group;
}

/** The list of a `param(...)` statement. */
export function parameterListIn(statement: Statement): Group | undefined {
  const list = statement.find((_, at) => /(^|\])param$/.test(spellingOf(statement[at - 1])));
  return list?.kind === 'parentheses' ? list : undefined;
}

export function parametersIn(list: Group | undefined): Parameter[] {
  return splitAt(list?.statements.flat() ?? [], (spelling) => spelling === ',').flatMap((items) => {
    const [declared = [], fallback = []] = splitAt(items, (spelling) => spelling === '=');
    const name = variableIn(declared.at(-1));
    return name ? { name, fallback, isSwitch: declared.some((item) => spellingOf(item).includes('[switch]')) } : [];
  });
}

export function definitionIn([keyword, name, ...rest]: Statement): FunctionDefinition | undefined {
  const body = rest.find((item) => item.kind === 'block');
  if (!/^(function|filter)$/.test(spellingOf(keyword)) || !isGroup(body)) return undefined;
  const list = rest[0]?.kind === 'parentheses' ? rest[0] : body.statements.map(parameterListIn).find(Boolean);
  return { name: spellingOf(name).replace(/^\w+:/, ''), parameters: parametersIn(list), body };
}

export function functionsIn(
  statements: readonly Statement[],
  found = new Map<string, FunctionDefinition[]>(),
): Map<string, FunctionDefinition[]> {
  for (const statement of statements) {
    const definition = definitionIn(statement);
    if (definition) getOrCreate(found, definition.name, (): FunctionDefinition[] => []).push(definition);
    for (const item of statement) if (isGroup(item)) functionsIn(item.statements, found);
  }
  return found;
}

/** Where the `=` of an assignment is, or -1. */
export function assignmentAt(statement: Statement): number {
  return /^[$[]/.test(spellingOf(statement[0])) ? statement.findIndex((item) => spellingOf(item) === '=') : -1;
}

/** The variable of each assignment, so one may be listed several times. */
export function assignedIn(statements: readonly Statement[], found: string[] = []): string[] {
  for (const statement of statements) {
    for (const target of statement.slice(0, Math.max(0, assignmentAt(statement)))) {
      const name = variableIn(target);
      if (name) found.push(name);
    }
    for (const item of statement) if (isGroup(item)) assignedIn(item.statements, found);
  }
  return found;
}
