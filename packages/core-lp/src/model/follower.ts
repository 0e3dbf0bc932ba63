import type { Sense } from "./model";

/**
 * Which part of a model belongs to a follower, as the reader of MibS auxiliary files returns it. The model's objective
 * and all that is not named here are the leader's.
 */
export interface FollowerPart {
  readonly sense: Sense;
  readonly variables: readonly string[];
  /** The follower's objective: a coefficient for each of `variables`. */
  readonly costs: readonly number[];
  readonly constraints: readonly string[];
}
