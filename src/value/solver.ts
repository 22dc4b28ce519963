// Works out values that depend on each other, in any order and in circles, and only those that something asks for.
import type { Budget } from './budget.js';
import { concat, HARMLESS, isSameValue, OR, sizeOf } from './value.js';
import type { Value } from './value.js';
import { anyOf, bounded, covers, widened } from './widen.js';

/** After this many results, a cell only gathers origins, which ends every circle. */
const MAX_EXACT_RESULTS = 3;
/** A longer chain of cells is finished from the queue, and not on the stack. */
const MAX_DEPTH = 60;

/** Something that holds a value, such as a variable or a function's result: any one of what its sources give. */
export class Cell {
  value: Value = '';
  state: 'new' | 'running' | 'queued' | 'settled' = 'new';
  /** Something that it read changed while it was running. */
  isStale = false;
  results = 0;
  firstResult: Value = '';
  readers: Set<Cell> | undefined;

  constructor(readonly sources: (() => Value)[] = []) {}
}

export function cellOf(source: () => Value): Cell {
  return new Cell([source]);
}

/** A cell that many places feed, such as a parameter. In a large program, such cells join everything to everything. */
export class SharedCell extends Cell {}

export interface SolverLimits {
  maxSize?: number;
  /** Once this much work has been done, each shared cell is taken to hold `value`, which stands for anything. */
  widest?: { afterWork: number; value: Value };
}

export class Solver {
  private readonly running: Cell[] = [];
  private readonly queue: Cell[] = [];

  constructor(
    private readonly budget: Budget,
    private readonly limits: SolverLimits = {},
  ) {}

  /** Within a source, this may give a value that is still growing, in which case the source runs again. */
  read(cell: Cell): Value {
    const reader = this.running.at(-1);
    if (cell.state === 'new') {
      if (this.running.length < MAX_DEPTH) this.settle(cell);
      else this.enqueue(cell);
    }
    if (reader) (cell.readers ??= new Set()).add(reader);
    this.budget.spend(sizeOf(cell.value));
    return cell.value;
  }

  private settle(cell: Cell): void {
    const waiting = this.queue.length;
    this.run(cell);
    // Cells that were put off for their depth wait for the top. Circles are closed here, before anything reads them.
    if (this.running.length > MAX_DEPTH / 2) return;
    for (let at = waiting; at < this.queue.length; at++) this.run(this.queue[at] as Cell);
    this.queue.length = waiting;
  }

  private enqueue(cell: Cell): void {
    if (cell.state === 'running') cell.isStale = true;
    else if (cell.state !== 'queued') {
      cell.state = 'queued';
      this.queue.push(cell);
    }
  }

  private run(cell: Cell): void {
    const { maxSize, widest } = this.limits;
    const givesUp =
      widest && cell instanceof SharedCell && cell.sources.length > 0 && this.budget.spent > widest.afterWork;
    const sources = givesUp
      ? [(): Value => concat(cell.firstResult, cell.firstResult && OR, widest.value)]
      : cell.sources;
    this.budget.spend(1 + sources.length);
    cell.state = 'running';
    this.running.push(cell);
    const found = bounded(anyOf(sources.map((source) => source())), maxSize);
    this.running.pop();
    cell.state = 'settled';
    if (this.update(cell, found)) for (const reader of cell.readers ?? []) this.enqueue(reader);
    if (cell.isStale) this.enqueue(cell);
    cell.isStale = false;
  }

  /** Returns whether the value changed. */
  private update(cell: Cell, found: Value): boolean {
    if (cell.results < MAX_EXACT_RESULTS ? isSameValue(cell.value, found) : covers(cell.value, found)) return false;
    if (cell.results++ === 0) cell.firstResult = found;
    // The first result keeps the text that a circle starts from, as in `command = command + ' --tags'`.
    cell.value =
      cell.results < MAX_EXACT_RESULTS ? found : concat(cell.firstResult, OR, widened(cell.value, found, HARMLESS));
    return true;
  }
}
