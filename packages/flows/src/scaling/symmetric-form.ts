import { TOLERANCES } from "@io/core-lp/kit";
import { isHard } from "../network/appraise";
import { priceCeilings } from "../network/mend";
import type { Network } from "../network/network";

/** Section 7's ε: the share of its smallest amount by which a hard node may be left short. */
const SHORTFALL = TOLERANCES.arithmetic;

/** A network in which every node pays a finite penalty. The sink's demand is more than can ever reach it. */
export interface SymmetricForm {
  /** By node, M. */
  readonly penalties: Float64Array;
  /** A power of two. No edge gains more in one chunk of this size than it takes, and no node holds more (Claim 6.10). */
  readonly firstDelta: number;
}

/** By node, the least positive one and the sum of the amounts that make up U (Section 2.1). */
function amountsOf({ from, to, gains, lower, capacity, supply, demand }: Network) {
  const least = new Float64Array(supply.length).fill(Infinity);
  const total = new Float64Array(supply.length);
  function count(node: number, amount: number): void {
    if (amount === 0 || amount === -Infinity) return;
    least[node] = Math.min(least[node], Math.abs(amount));
    total[node] += Math.abs(amount);
  }
  for (const node of supply.keys()) count(node, supply[node] - demand[node]);
  for (const [edge, gain] of gains.entries()) {
    for (const flow of [lower[edge], capacity[edge]]) {
      count(from[edge], flow);
      count(to[edge], gain.valueAt(flow));
    }
  }
  return { least, total };
}

/**
 * Section 7. The sink pays 1, and a hard node 2D/ε, where D is the range of the value. (The paper's D/ε proves a
 * shortfall of only 2ε.) U and ε are taken node by node, since each may have a unit of its own.
 */
export function toSymmetricForm(network: Network): SymmetricForm {
  const { least, total } = amountsOf(network);
  const given = priceCeilings(network);
  const range = given.reduce((sum, penalty, node) => sum + (isHard(network, node) ? 0 : penalty * total[node]), 0);
  const hardPenalty = (2 * (range || 1)) / SHORTFALL;
  const penalties = given.map((penalty, node) =>
    isHard(network, node) ? hardPenalty / Math.min(least[node], total[node] || 1) : penalty,
  );
  const most = penalties.reduce((largest, penalty, node) => Math.max(largest, penalty * total[node]), 0);
  return { penalties, firstDelta: 2 ** Math.ceil(Math.log2(most || 1)) };
}
