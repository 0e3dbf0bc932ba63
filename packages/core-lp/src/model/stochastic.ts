import type { IndexedModel } from "./model";

/** A number of the core that scenarios may replace. */
export interface RandomEntry {
  /** As a parameter, such as `wheat:harvest`. */
  readonly name: string;
  /** A position among the core's constraints, or `null` for the objective. */
  readonly constraint: number | null;
  /**
   * A position among the core's variables, or `null` for the right-hand side. Both sides of a range move with it, and
   * the objective's is minus its constant.
   */
  readonly variable: number | null;
  /** What it is in the core. */
  readonly value: number;
}

/** A scenario has its parent's numbers, except that it puts `values` in the places of the `entries`. */
export interface Scenario {
  readonly name: string;
  /** It counts as a share of the total over all scenarios. */
  readonly probability: number;
  /** The position of an earlier scenario, or `null` for the core. */
  readonly parent: number | null;
  /** Positions among the model's `entries`. */
  readonly entries: readonly number[];
  readonly values: readonly number[];
}

/** A model in two periods with its scenarios, as SMPS files hold it. It is plain data that survives JSON. */
export interface StochasticModel {
  readonly core: IndexedModel;
  /** Positions in the core, in rising order. All others belong to the second period. */
  readonly firstPeriod: { readonly variables: readonly number[]; readonly constraints: readonly number[] };
  readonly entries: readonly RandomEntry[];
  readonly scenarios: readonly Scenario[];
  /** If given, only the first scenarios were observed, with these weights in place of their probabilities. */
  readonly samples?: {
    readonly weights: readonly number[];
    /** For each scenario, its distance to each sample. */
    readonly distances: readonly (readonly number[])[];
  };
}
