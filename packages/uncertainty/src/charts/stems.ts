import type { Layer, PlaneChart, Point, Series } from "@io/core-lp/kit";

/** So many stems fit side by side. */
const SLOTS = 60;

interface Stems {
  /** For each distribution, from left to right. */
  readonly stems: Point[][];
  /** Present if values were joined. */
  readonly note?: string;
}

/**
 * Distributions of one number, as points whose `y` is a probability. Equal values make one stem. If there are too many
 * to tell apart, close ones do too, at their mean, as in a histogram.
 */
export function stemsOf(distributions: readonly (readonly Point[])[]): Stems {
  const distinct = new Set<number>();
  let [low, high] = [Infinity, -Infinity];
  for (const points of distributions) {
    for (const { x } of points) {
      if (distinct.size <= SLOTS) distinct.add(x);
      [low, high] = [Math.min(low, x), Math.max(high, x)];
    }
  }
  const isCrowded = distinct.size > SLOTS;
  const stems = distributions.map((points) => {
    const slots = new Map<number, Point>();
    for (const { x, y } of points) {
      if (y <= 0) continue;
      const slot = isCrowded ? Math.min(SLOTS - 1, Math.floor((SLOTS * (x - low)) / (high - low))) : x;
      const old = slots.get(slot) ?? { x, y: 0 };
      slots.set(slot, { x: old.x + ((x - old.x) * y) / (old.y + y), y: old.y + y });
    }
    return [...slots.values()].sort((left, right) => left.x - right.x);
  });
  return { stems, ...(isCrowded && { note: "Close values share a stem." }) };
}

/** How likely each value of one number is. `label` says what the values are. A part without weight is left out. */
export function stemChart(
  title: string,
  label: string,
  parts: readonly (Series & { readonly points: readonly Point[] })[],
): PlaneChart {
  const { stems, note } = stemsOf(parts.map(({ points }) => points));
  const layers = parts.flatMap(({ name, tone }, part): Layer[] =>
    stems[part].length > 0 ? [{ name, tone, mark: "stems", points: stems[part] }] : [],
  );
  return { type: "plane", title, note, x: { label }, y: { label: "Probability", scale: "share" }, layers };
}
