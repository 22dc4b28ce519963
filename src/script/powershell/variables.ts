// What a PowerShell script's variables hold at the place that a walk has reached.
import { UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { anyOf } from '../../value/widen.js';

export class Variables {
  private readonly values = new Map<string, Value>();
  /** For each block that the walk is in, what the variables that it has set held before. */
  private readonly earlier: Map<string, Value | undefined>[] = [];

  get(name: string): Value | undefined {
    return this.values.get(name);
  }

  set(name: string, value: Value): void {
    const earlier = this.earlier.at(-1);
    if (earlier && !earlier.has(name)) earlier.set(name, this.values.get(name));
    this.values.set(name, value);
  }

  /** These may hold anything else too. */
  doubt(names: Iterable<string>): void {
    for (const name of names) {
      const value = this.values.get(name);
      if (value !== undefined) this.set(name, anyOf([value, UNKNOWN]));
    }
  }

  /** Walks code that may not run. What it sets stays possible afterwards, unless it is one of `locals`. */
  within(walk: () => void, locals: readonly string[] = []): void {
    const earlier = new Map<string, Value | undefined>();
    this.earlier.push(earlier);
    walk();
    this.earlier.pop();
    for (const [name, before] of earlier) {
      const after = this.values.get(name) ?? '';
      if (before === undefined) this.values.delete(name);
      else this.values.set(name, before);
      if (!locals.includes(name)) this.set(name, anyOf([before ?? '', after]));
    }
  }
}
