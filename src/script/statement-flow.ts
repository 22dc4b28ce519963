// Data flow for the languages that wf-hook only scans: whatever a statement reads may end up in whatever it assigns.
import { getOrCreate } from '../collections.js';
import type { Budget } from '../value/budget.js';
import { reshaped } from '../value/flow.js';
import { Cell, cellOf, Solver } from '../value/solver.js';
import type { Value } from '../value/value.js';

export interface Statement {
  /** The holes and environment variables that it mentions. */
  mentions: Value;
  reads: readonly string[];
  assigns: readonly string[];
}

export type Reaching = (statement: Omit<Statement, 'assigns'>) => Value;

/** Gives the gaps that can reach a statement, whatever the order of the statements. */
export function spreadValues(statements: readonly Statement[], budget: Budget): Reaching {
  const solver = new Solver(budget);
  const variables = new Map<string, Cell>();
  const reaching: Reaching = ({ mentions, reads }) => {
    const cells = [...new Set(reads)].flatMap((name) => variables.get(name) ?? []);
    return reshaped(mentions, ...cells.map((cell) => solver.read(cell)));
  };
  for (const statement of statements) {
    const cell = cellOf(() => reaching(statement));
    for (const name of statement.assigns) {
      getOrCreate(variables, name, () => new Cell()).sources.push(() => solver.read(cell));
    }
  }
  return reaching;
}
