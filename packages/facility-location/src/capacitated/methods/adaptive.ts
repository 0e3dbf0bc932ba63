import { type GenerationEnd, LIMITS } from "@io/core-lp/kit";
import { LEVEL_METHODS } from "../../levels";
import type { Supply } from "../../supply/problem";
import type { CapacitatedProblem } from "../problem";
import type { Answer } from "../result";
import type { Algorithm, SearchContext } from "./method";

// Shipments that adapt to demand, model (3) of Saif and Delage. It is the trade-off's level of full pessimism.

type LevelName = keyof typeof LEVEL_METHODS;

export async function solveAdaptive(
  name: LevelName,
  supply: Supply,
  context: SearchContext,
): Promise<GenerationEnd<Answer>> {
  const levels = await LEVEL_METHODS[name].open(supply, context);
  return levels.solve({ pessimism: 1, gap: context.gap, report: context.report });
}

/** At most this many for each lane of each copy of the shipping. */
const NONZEROS_A_LANE = 5;

/** The method for a finite list of demands: the extensive form, unless its copies would pass the limit on a model. */
export function methodForList({ network, demand }: Supply): "extensive" | "benders" {
  const { support } = demand.set;
  const copies = support.type === "finite" ? support.scenarios.count : Infinity;
  return NONZEROS_A_LANE * copies * network.lanes.values.length > LIMITS.nonzeros ? "benders" : "extensive";
}

export function refuseShares({ isFixed, singleSource }: CapacitatedProblem): string | undefined {
  if (singleSource) return 'splits a customer\'s demand among sites; for `singleSource`, use "extensive"';
  return isFixed ? 'is for shipments that adapt to demand; for a fixed `allocation`, use "extensive"' : undefined;
}

export const adaptive = (name: LevelName): Algorithm => ({
  summary: LEVEL_METHODS[name].summary,
  refuses: (problem) => refuseShares(problem) ?? LEVEL_METHODS[name].refuses(problem),
  search: (problem, context) => solveAdaptive(name, problem, context),
});
