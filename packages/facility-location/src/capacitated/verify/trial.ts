import type { Claim } from "@io/core-lp/kit";
import type * as z from "zod";
import type { Plan } from "../../sites/limits";
import type { CapacitatedProblem } from "../problem";
import type { claims } from "../result";

export type CapacitatedClaim = Claim & z.output<typeof claims>;

/** What the checks of a plan share. */
export interface Trial {
  readonly problem: CapacitatedProblem;
  readonly claim: CapacitatedClaim;
  readonly plan: Plan;
  /** The objective, less the plan's fixed costs. */
  readonly serviceCost: number;
  /** The size against which costs are judged. */
  readonly size: number;
  /** A limit ended the solve, so that its objective may be only an upper bound on its plan's cost. */
  readonly isCutShort: boolean;
}
