import type { Box } from "../../model/program";
import { allows, type Disjunction, distanceTo, implies, type Narrowing, narrow } from "./ranges";

/** Every node reads the whole pool, so beyond this many the less useful half is forgotten. */
const MOST_KEPT = 2000;

interface Entry {
  readonly ranges: Disjunction;
  /** The node at which it last narrowed a box or was split on. */
  usedAt: number;
}

/** Disjunctions that hold everywhere. Forgetting one loses nothing, since its owner states it again when it matters. */
export class DisjunctionPool {
  #entries: Entry[] = [];
  #clock = 0;

  add(disjunctions: readonly Disjunction[]): void {
    if (this.#entries.length > MOST_KEPT) {
      this.#entries = this.#entries.sort((one, other) => other.usedAt - one.usedAt).slice(0, MOST_KEPT / 2);
    }
    for (const ranges of disjunctions) this.#entries.push({ ranges, usedAt: this.#clock });
  }

  /** Enforces each disjunction that has one range left. Returns the columns that changed, or nothing if one has none. */
  narrow(box: Box): number[] | undefined {
    const changed: number[] = [];
    this.#clock++;
    for (const entry of this.#entries) {
      let open = 0;
      let last: Narrowing | undefined;
      for (const range of entry.ranges) {
        if (!allows(box, range)) continue;
        last = range;
        if (++open > 1) break;
      }
      if (open > 1 || (last && !narrow(box, last))) continue;
      entry.usedAt = this.#clock;
      if (!last) return undefined;
      changed.push(last.column);
    }
    return changed;
  }

  /** Of the disjunctions that a point breaks, the ranges left of the one with the fewest, if they are at most `most`. */
  shortestBroken(point: Float64Array, box: Box, most: number): Disjunction | undefined {
    let best: Entry | undefined;
    let fewest = most + 1;
    for (const entry of this.#entries) {
      let open = 0;
      for (const range of entry.ranges) {
        if (!allows(box, range)) continue;
        open = distanceTo(range, point) === 0 || implies(box, range) ? Infinity : open + 1;
        if (open >= fewest) break;
      }
      if (open < fewest) [best, fewest] = [entry, open];
    }
    if (best) best.usedAt = this.#clock;
    return best?.ranges.filter((range) => allows(box, range));
  }
}
