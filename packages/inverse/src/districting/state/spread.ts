import type { Units } from "./state";

type Land = Pick<Units, "area" | "x" | "y">;

/** What a unit adds to the spread of a district with this center. */
export const spreadFrom = ({ area, x, y }: Land, center: number, unit: number): number =>
  area[unit] * Math.sqrt((x[unit] - x[center]) ** 2 + (y[unit] - y[center]) ** 2);

/**
 * The center of some units, and their spread: the least, over centers among them, of Σ area · distance.
 *
 * The sum is convex in the center's position, so its tangent at one center bounds it at all others. A few tangents rule
 * out nearly every unit, and the time is close to linear.
 */
export function centerOf({ area, x, y }: Land, members: readonly number[]): { center: number; spread: number } {
  const best = { center: members[0], spread: Infinity };
  const least = new Float64Array(members.length);
  for (let next = 0; least[next] < best.spread; ) {
    const center = members[next];
    let [spread, slopeX, slopeY] = [0, 0, 0];
    for (const unit of members) {
      const east = x[center] - x[unit];
      const north = y[center] - y[unit];
      const distance = Math.sqrt(east * east + north * north);
      if (distance === 0) continue;
      spread += area[unit] * distance;
      slopeX += (area[unit] * east) / distance;
      slopeY += (area[unit] * north) / distance;
    }
    if (spread < best.spread) [best.center, best.spread] = [center, spread];
    least[next] = Infinity;
    for (let index = 0; index < members.length; index++) {
      const unit = members[index];
      least[index] = Math.max(least[index], spread + slopeX * (x[unit] - x[center]) + slopeY * (y[unit] - y[center]));
    }
    for (let index = 0; index < members.length; index++) if (least[index] < least[next]) next = index;
  }
  return best;
}
