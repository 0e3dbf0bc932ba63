/**
 * Finds where a condition begins to hold, between a number at which it `fails` and one at which it `holds`. Either
 * may be the larger. The answer is on the side that holds: within `width` of the turn, or as near as doubles allow.
 */
export function bisect(condition: (value: number) => boolean, fails: number, holds: number, width = 0): number {
  let [outside, inside] = [fails, holds];
  while (Math.abs(inside - outside) > width) {
    const middle = outside + (inside - outside) / 2;
    if (middle === outside || middle === inside) break;
    if (condition(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}
