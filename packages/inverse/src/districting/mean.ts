/** The mean of some points, of which there is at least one. `shareOf` weighs them by position. */
export function meanOf(points: readonly Float64Array[], shareOf: (index: number) => number = () => 1): Float64Array {
  const all = points.reduce((sum, _, index) => sum + shareOf(index), 0);
  return points[0].map((_, at) => points.reduce((sum, point, index) => sum + shareOf(index) * point[at], 0) / all);
}
