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

/** Adds the reductions δ of these edges with (4) and (5). Each column is a share of its edge's most, however small. */
export function addReductions(builder: ProgramBuilder, problem: UpgradeProblem, edges: Iterable<number>): EdgeColumns {
  const [{ maxReductions, unitCosts }, { radius }] = [problem.network, problem];
  const columns = new Map<number, number>();
  for (const edge of edges) {
    if (maxReductions[edge] === 0 || columns.has(edge)) continue;
    columns.set(edge, builder.addColumn({ upper: 1 }));
  }
  const spending = [...columns].map(([edge, column]): Term => [column, maxReductions[edge] * unitCosts[edge]]);
  addBudget(builder, problem, spending);
  return {
    reduction: (edge, factor) =>
      columns.has(edge) ? [[columns.get(edge) as number, (factor * maxReductions[edge]) / radius]] : [],
    reductionsAt(point) {
      const reductions = new Float64Array(maxReductions.length);
      for (const [edge, column] of columns) reductions[edge] = maxReductions[edge] * point[column];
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
