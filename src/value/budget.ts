// The last resort against code that is too tangled to follow. It counts work and not time, so that results repeat.

/** Thrown out of an analysis, for its caller to fall back on a cautious scan. */
export class OverBudget extends Error {}

const BASE_WORK = 100_000;
const WORK_PER_CHARACTER = 10;

/** Running totals of this process, for the tests and the sweep. */
export const totals = { work: 0, budgetsReached: 0 };

export class Budget {
  spent = 0;

  constructor(private readonly limit: number) {}

  /** Enough for a script of this many characters. */
  static forScript(length: number): Budget {
    return new Budget(BASE_WORK + WORK_PER_CHARACTER * length);
  }

  /** Returns whether the budget still holds. */
  trySpend(work: number): boolean {
    const held = this.spent <= this.limit;
    this.spent += work;
    totals.work += work;
    if (held && this.spent > this.limit) totals.budgetsReached++;
    return this.spent <= this.limit;
  }

  spend(work: number): void {
    if (!this.trySpend(work)) throw new OverBudget();
  }
}

/** Undefined if the analysis passes its budget, or is nested more deeply than the stack allows. */
export function withinBudget<Result>(analyse: () => Result): Result | undefined {
  try {
    return analyse();
  } catch (error) {
    if (error instanceof OverBudget || error instanceof RangeError) return undefined;
    throw error;
  }
}
