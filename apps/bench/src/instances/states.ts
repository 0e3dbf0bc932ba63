import { createRandom, type Random } from "@io/core-lp/kit";
import { type InverseDistrictingProblem, inverseDistricting } from "@io/inverse";

// The simulated states of Smith and Boutilier, sections 6.3.1 and EC.6.2.

type Point = readonly [x: number, y: number];

const METRICS = ["imbalance", "compactness", "efficiencyGap"];
const NOISE = [0.0375, 0.0625] as const;

const squaredDistance = (a: Point, b: Point): number => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;

/** The area of the part of the unit square that is nearest to a point. */
function cellArea(point: Point, points: readonly Point[]): number {
  let corners = [0, 1, 2, 3].map((corner): Point => [Number(corner === 1 || corner === 2), Number(corner >= 2)]);
  for (const other of points) {
    corners = corners.flatMap((from, at, all): Point[] => {
      const to = all[(at + 1) % all.length];
      const [start, end] = [from, to].map((corner) => squaredDistance(corner, point) - squaredDistance(corner, other));
      const part = start / (start - end);
      const crossing: Point = [from[0] + part * (to[0] - from[0]), from[1] + part * (to[1] - from[1])];
      return [...(start <= 0 ? [from] : []), ...(start * end < 0 ? [crossing] : [])];
    });
  }
  return corners.reduce((sum, [x, y], at) => {
    const [nextX, nextY] = corners[(at + 1) % corners.length];
    return sum + (x * nextY - nextX * y) / 2;
  }, 0);
}

/** Two points are Delaunay neighbors if a circle through them is empty. Its center lies on their bisector. */
function areNeighbors(a: Point, b: Point, points: readonly Point[]): boolean {
  const middle: Point = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  let [least, most] = [-Infinity, Infinity];
  for (const other of points.filter((point) => point !== a && point !== b)) {
    const slope = (other[0] - a[0]) * (a[1] - b[1]) + (other[1] - a[1]) * (b[0] - a[0]);
    const limit = (squaredDistance(middle, other) - squaredDistance(middle, a)) / slope;
    if (slope > 0) most = Math.min(most, limit);
    else least = Math.max(least, limit);
  }
  return least < most;
}

function randomMap(size: number, random: Random): Pick<InverseDistrictingProblem, "units" | "edges"> {
  const points = Array.from({ length: size }, (): Point => [random.uniform(), random.uniform()]);
  const units = points.map((point, id) => {
    const [votesA, votesB, others] = [0, 1, 2].map(() => random.integer(10, 100));
    const [x, y] = point;
    return { id, population: votesA + votesB + others, votesA, votesB, area: cellArea(point, points), x, y };
  });
  const edges = points.flatMap((a, from) =>
    points.flatMap((b, to) => (from < to && areNeighbors(a, b, points) ? [{ from, to }] : [])),
  );
  return { units, edges };
}

/** Two districts, with the metrics of the best plan under random weights, each made a little worse. */
export async function simulatedState(
  size: number,
  state: number,
  weighting: number,
): Promise<InverseDistrictingProblem> {
  const map = { ...randomMap(size, createRandom(state)), districts: 2 };
  const random = createRandom(-1000 * state - weighting);
  const draws = METRICS.map(() => -Math.log(1 - random.uniform()));
  const all = draws.reduce((sum, draw) => sum + draw);
  const { bestMetricValues } = await inverseDistricting.solve({
    ...map,
    metricValues: Object.fromEntries(METRICS.map((name) => [name, 0])),
    allowedWeights: { constraints: METRICS.slice(1).map((name, at) => `${name} == ${draws[at + 1] / all}`) },
  });
  const worse = Object.entries(bestMetricValues ?? {}).map(([name, value]) => [name, value + random.uniform(...NOISE)]);
  return { ...map, metricValues: Object.fromEntries(worse) };
}
