import type { Arithmetic } from "@io/core-lp/kit";
import type { Rival } from "../../elements/rival";

/** The sets that compete, each as the positions of its elements. */
export interface Family {
  /** The members in words: `paths from "a" to "b"`. */
  readonly description: string;
  /** A member of least cost, or `undefined` if a limit or rounding errors left that open. */
  cheapest<Value>(
    arithmetic: Arithmetic<Value>,
    costs: readonly Value[],
  ): readonly number[] | undefined | Promise<readonly number[] | undefined>;
  /** Whether the engine does that, and so counts the solver calls itself. */
  readonly usesEngine?: boolean;
  /** Why a set is no member, as a clause. Nothing if it is one. */
  faultOf(set: readonly number[]): string | undefined | Promise<string | undefined>;
  /** Other members, each nearer to the chosen one, into which a rival falls apart under these costs. */
  partsOf?(rival: Rival, costs: readonly number[]): Rival[];
}
