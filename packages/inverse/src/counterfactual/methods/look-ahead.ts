import { formAt } from "../forms";
import { effortOf } from "../grid";
import type { Inquiry } from "./inquiry";

// A rival often meets a moving right-hand side exactly, and always if that is an equation's. One more step then breaks
// it, so the master would creep along that side, a step for each round. A test costs far less than a round.

/** The most further steps of one right-hand side that are tested after a proposal. */
const MOST_STEPS_AHEAD = 16;

/** The rivals further along each right-hand side that a proposal moves, while one step gets past the last ones. */
export async function rivalsAhead(
  inquiry: Inquiry,
  proposed: Float64Array,
  rivals: readonly Float64Array[],
): Promise<Float64Array[]> {
  const { grid, sides } = inquiry.problem;
  const found: Float64Array[] = [];
  for (const [parameter, { column }] of grid.parameters.entries()) {
    const direction = Math.sign(proposed[parameter]);
    if (column !== undefined || direction === 0) continue;
    let last = rivals;
    for (let ahead = 1; ahead <= MOST_STEPS_AHEAD && last.length > 0; ahead++) {
      const taken = proposed[parameter] + direction * ahead;
      const steps = proposed.with(parameter, taken);
      const isWanted =
        taken >= grid.lower[parameter] && taken <= grid.upper[parameter] && effortOf(grid, steps) < inquiry.cutoff;
      if (!isWanted || last.some((rival) => sides.every((side) => formAt(side, rival, steps) >= 0))) break;
      last = (await inquiry.test(steps)).cuts;
      found.push(...last);
    }
  }
  return found;
}
