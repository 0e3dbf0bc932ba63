import type { ProgramBuilder, Term } from "@io/core-lp/kit";
import { sumOver } from "../network";
import type { UpgradeProblem } from "../problem";
import type { TakenRoute } from "./formulation";
import { addBudget } from "./model";

// What the paper's three formulations share. Their lengths count in radii.

export interface EdgeColumns {
  /** `factor` times an edge's δ, which is no term if the edge cannot be shortened. */
  reduction(edge: number, factor: number): Term[];
  reductionsAt(point: Float64Array): Float64Array;
}

/** Adds the reductions δ of these edges, with the budget (4) and their bounds (5). */
export function addReductions(builder: ProgramBuilder, problem: UpgradeProblem, edges: Iterable<number>): EdgeColumns {
  const { network, radius } = problem;
  const columns = new Map<number, number>();
  for (const edge of edges) {
    if (network.maxReductions[edge] === 0 || columns.has(edge)) continue;
    columns.set(edge, builder.addColumn({ upper: network.maxReductions[edge] / radius }));
  }
  const spending = [...columns].map(([edge, column]): Term => [column, radius * network.unitCosts[edge]]);
  addBudget(builder, problem, spending);
  return {
    reduction: (edge, factor) => (columns.has(edge) ? [[columns.get(edge) as number, factor]] : []),
    reductionsAt(point) {
      const reductions = new Float64Array(network.lengths.length);
      for (const [edge, column] of columns) reductions[edge] = radius * point[column];
      return reductions;
    },
  };
}

/** An arc with its binary. */
export interface Arc {
  readonly tail: number;
  readonly head: number;
  readonly edge: number;
  readonly column: number;
}

/** The route along these arcs, unless it is within reach as it is. */
export function routeAlong(
  { network, radius, reach }: UpgradeProblem,
  arcs: readonly Arc[],
  isCycle = false,
): TakenRoute[] {
  const edges = arcs.map(({ edge }) => edge);
  const [length, most] = [sumOver(edges, network.lengths), sumOver(edges, network.maxReductions)];
  if (length <= reach && !isCycle) return [];
  const excess = isCycle || length - most > reach ? Infinity : Math.min(length - radius, most);
  return [{ edges, excess, columns: arcs.map(({ column }) => column) }];
}
