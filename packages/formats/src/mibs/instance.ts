import type { FollowerPart, IndexedModel } from "@io/core-lp/kit";

/** A bilevel problem as MibS's two files hold it. It spreads into a problem of the kind `bilevel/linear`. */
export interface MibsInstance {
  /** The leader's objective, and the variables and constraints of both levels. */
  readonly model: IndexedModel;
  readonly aux: FollowerPart;
}

/**
 * MibS minimizes on both levels, so the writer negates an objective that is maximized and ends the auxiliary file with
 * one of these comments. MibS passes over their words. The reader turns the objective back.
 */
export const NEGATED = {
  leader: "# The leader maximizes, so its objective was negated.",
  follower: "# The follower maximizes, so its objective was negated.",
} as const;

const opposite = (sense: FollowerPart["sense"]): FollowerPart["sense"] =>
  sense === "minimize" ? "maximize" : "minimize";

const negated = (costs: readonly number[]): number[] => costs.map((cost) => 0 - cost);

/** The same optima, from the negative of the objective in the opposite sense. */
export const turnModel = (model: IndexedModel): IndexedModel => ({
  ...model,
  sense: opposite(model.sense),
  constant: 0 - model.constant,
  variables: { ...model.variables, costs: negated(model.variables.costs) },
});

export const turnFollower = (aux: FollowerPart): FollowerPart => ({
  ...aux,
  sense: opposite(aux.sense),
  costs: negated(aux.costs),
});
