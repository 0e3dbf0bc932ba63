import type { Plan } from "../sites/limits";
import type { CoveringProblem } from "./problem";

// What a plan is worth, by plain sums over the customers as they were given.

/** By scenario, its baseline and the demand of the customers that the plan covers in it. */
export function coveredBy({ always, sometimes, scenarios }: CoveringProblem, plan: Plan): number[] {
  const { starts, indices } = always;
  const usually = new Uint8Array(starts.length - 1);
  for (let customer = 0; customer < usually.length; customer++) {
    for (let entry = starts[customer]; entry < starts[customer + 1] && !usually[customer]; entry++) {
      usually[customer] = plan[indices[entry]];
    }
  }
  return scenarios.map(({ baseline, demands }, scenario) => {
    const { sites, customers } = sometimes[scenario];
    const isCovered = sites.length > 0 ? usually.slice() : usually;
    for (let link = 0; link < sites.length; link++) if (plan[sites[link]]) isCovered[customers[link]] = 1;
    let covered = baseline;
    for (let customer = 0; customer < demands.length; customer++) covered += isCovered[customer] * demands[customer];
    return covered;
  });
}

/** The mean of a number that each scenario has. */
export const expected = ({ scenarios }: CoveringProblem, values: readonly number[]): number =>
  scenarios.reduce((sum, { probability }, scenario) => sum + probability * values[scenario], 0);

export const expectedUtility = (problem: CoveringProblem, plan: Plan): number =>
  expected(problem, coveredBy(problem, plan).map(problem.utility.value));
