import { type Affine, scaled, type Term, TOLERANCES } from "@io/core-lp/kit";
import type { Least } from "../../../formulations/extremes";
import type { Exposure } from "./exposure";

// Fractional binaries make ‖a(x)‖ look far smaller than any plan can. But if each entry of a(x) has one binary at most,
// as in a portfolio, the sum q of the entries' sizes or squares is linear in x. The norm is then q, or its root, which
// lies above its chord over the range of q.

/** What holds for the norm of a(x) at every plan that matters. */
export interface NormFloor {
  /** It is at least this number, and at least this expression. */
  readonly least: number;
  readonly expression: Affine;
}

export async function findNormFloor(
  { gradient, norm, steepness }: Exposure,
  least: Least,
): Promise<NormFloor | undefined> {
  if (!steepness || gradient.some(({ terms }) => terms.length > 1)) return undefined;
  const sizeOf = (value: number): number => (norm === "l2" ? value ** 2 : Math.abs(value));
  const sum: Affine = {
    constant: gradient.reduce((total, { constant }) => total + sizeOf(constant), 0),
    terms: gradient.flatMap(({ constant, terms }) =>
      terms.map(([column, value]): Term => [column, sizeOf(constant + value) - sizeOf(constant)]),
    ),
  };
  const [low, high] = [Math.max(0, await least(sum)), -(await least(scaled(sum, -1)))];
  if (!(Number.isFinite(low) && Number.isFinite(high) && high > 0)) return undefined;
  const lasting = low > TOLERANCES.feasibility * high ? steepness.least : 0;
  if (norm === "linf") return { least: lasting, expression: { constant: lasting, terms: [] } };
  if (norm === "l1") return { least: lasting && Math.max(lasting, low), expression: sum };
  const chord = scaled(
    { ...sum, constant: sum.constant + Math.sqrt(low * high) },
    1 / (Math.sqrt(low) + Math.sqrt(high)),
  );
  return { least: lasting && Math.max(lasting, Math.sqrt(low)), expression: chord };
}
