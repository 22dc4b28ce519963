// Which dangers lie beyond a place. Each place is explored once, and only when something leads to it.
import type { Refusal } from '../../programs/reevaluated.js';
import { dangersBefore } from './dangers.js';
import type { Danger, Way } from './dangers.js';

export type Edge = { way?: Way } & ({ to: Place } | { danger: Danger; refusal: Refusal });

/** Somewhere that a value can be. */
export class Place {
  private readonly found = new Map<Danger, Refusal>();
  private readonly sources: { from: Place; way: Way }[] = [];
  private isExplored = false;

  constructor(private readonly edges: () => readonly Edge[]) {}

  /** Works from lists and not by recursion, since a job can hand a value along thousands of steps. */
  dangers(): ReadonlyMap<Danger, Refusal> {
    const news: { at: Place; way: Way; danger: Danger; refusal: Refusal }[] = [];
    const reached: Place[] = [this];
    for (const place of reached) {
      if (place.isExplored) continue;
      place.isExplored = true;
      for (const { way = {}, ...edge } of place.edges()) {
        if ('to' in edge) {
          reached.push(edge.to);
          edge.to.sources.push({ from: place, way });
          for (const [danger, refusal] of edge.to.found) news.push({ at: place, way, danger, refusal });
        } else news.push({ at: place, way, ...edge });
      }
    }
    for (const { at, way, danger: beyond, refusal } of news) {
      for (const danger of dangersBefore(way, beyond).filter((each) => !at.found.has(each))) {
        at.found.set(danger, refusal);
        for (const source of at.sources) news.push({ at: source.from, way: source.way, danger, refusal });
      }
    }
    return this.found;
  }
}
