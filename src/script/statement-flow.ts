// Data flow for the languages that wf-hook only scans: whatever a statement reads may end up in whatever it assigns.
import { getOrCreate } from '../collections.js';
import { carried } from './marks.js';

export interface Statement {
  /** The marks of the holes and environment variables that it mentions. */
  marks: string;
  reads: readonly string[];
  assigns: readonly string[];
}

/** The marks that can reach each name, whatever the order of the statements. */
export function spreadMarks(statements: readonly Statement[]): (statement: Omit<Statement, 'assigns'>) => string {
  const reached = new Map<string, string>();
  const reaching = ({ marks, reads }: Omit<Statement, 'assigns'>): string =>
    carried(marks + reads.map((name) => reached.get(name) ?? '').join(''));

  const readers = new Map<string, Statement[]>();
  for (const statement of statements) {
    for (const name of statement.reads) getOrCreate(readers, name, (): Statement[] => []).push(statement);
  }
  // A set is visited in order of insertion, so it serves as a queue without repeats.
  const pending = new Set(statements);
  for (const statement of pending) {
    pending.delete(statement);
    const value = statement.assigns.length > 0 ? reaching(statement) : '';
    for (const name of statement.assigns) {
      const before = reached.get(name) ?? '';
      const after = carried(before + value);
      if (after === before) continue;
      reached.set(name, after);
      for (const reader of readers.get(name) ?? []) pending.add(reader);
    }
  }
  return reaching;
}
