import type { Context } from "@io/core-lp/kit";
import type { Nature } from "../../stages/nature";
import type { Outcome } from "../result";

/** What a method works with. */
export interface Search extends Pick<Context<never>, "run" | "gap" | "openTask"> {
  /** It holds the stages. */
  readonly nature: Nature;
  report(outcome: Outcome): void;
}

/** Finds the best plan. */
export type PlanMethod = (search: Search) => Promise<Outcome>;
