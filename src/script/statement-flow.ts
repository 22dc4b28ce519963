// Data flow for the languages that wf-hook only scans: whatever a statement reads may end up in whatever it assigns.
import { getOrCreate } from '../collections.js';
import { carried } from './marks.js';

export interface Statement {
  /** The marks of the holes and environment variables that it mentions. */
  marks: string;
  reads: readonly string[];
  assigns: readonly string[];
}

/** Gives the marks that can reach a statement, whatever the order of the statements. */
export function spreadMarks(statements: readonly Statement[]): (statement: Omit<Statement, 'assigns'>) => string {
  const writers = new Map<string, Statement[]>();
  for (const statement of statements) {
    for (const name of statement.assigns) getOrCreate(writers, name, (): Statement[] => []).push(statement);
  }

  const marksReaching = (name: string): string => {
    // A set is visited in order of insertion, so it serves as a queue without repeats.
    const names = new Set([name]);
    const found = new Set<Statement>();
    for (const each of names) {
      for (const writer of writers.get(each) ?? []) {
        if (!found.has(writer)) for (const read of writer.reads) names.add(read);
        found.add(writer);
      }
    }
    return carried([...found].map(({ marks }) => marks).join(''));
  };
  const reached = new Map<string, string>();
  return ({ marks, reads }) =>
    carried(marks + [...new Set(reads)].map((name) => getOrCreate(reached, name, () => marksReaching(name))).join(''));
}
