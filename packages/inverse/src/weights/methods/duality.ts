import {
  type Affine,
  addDual,
  findViolation,
  hasIntegers,
  ProgramBuilder,
  solveOrGiveUp,
  suitsInteriorPoint,
  type Term,
  TOLERANCES,
  transpose,
  typicalMagnitude,
} from "@io/core-lp/kit";
import { unitsFor, WeightColumns } from "../../weighting/units";
import { rivalAt } from "../forward";
import type { WeightsProblem } from "../problem";
import type { Setting } from "../settings";
import { finish, openSearch, type Search, type WeightsMethod } from "./run";

// For LPs, the best value of each setting is that of its dual, whose constraints are linear in the weights:
//
//   minimize the mean or the largest of  w·(observed features, less their constants) − dual objective of the setting
//
// That is one LP. The multipliers of a dual's rows, over the setting's part in the objective, are a feasible decision.
// Those decisions are the rivals that prove the bound.

function costsOf({ features, region }: Setting, units: Float64Array, divisor: number): Affine[] {
  const { starts, indices, values } = transpose(features.lines, region.lower.length);
  return Array.from(region.lower, (_, column) => ({
    constant: 0,
    terms: Array.from(indices.subarray(starts[column], starts[column + 1]), (feature, entry): Term => {
      return [feature, (values[starts[column] + entry] * units[feature]) / divisor];
    }),
  }));
}

/** The best weights, if the LP finds them. It leaves its rivals in the search. */
async function solveDual(
  { allowed, settings, observations, aggregate }: WeightsProblem,
  search: Search,
): Promise<Float64Array | undefined> {
  const sizes = allowed.lower.map((_, feature) => {
    const { starts, values } = settings[0].features.lines;
    return typicalMagnitude(values.subarray(starts[feature], starts[feature + 1]));
  });
  const units = unitsFor(allowed, sizes);
  const columns = new WeightColumns(allowed, units.weights);
  const builder = new ProgramBuilder();
  columns.addTo(builder);
  let rowCount = allowed.constraints.length;
  const duals = settings.map((setting) => {
    const { objective } = addDual(builder, setting.region, costsOf(setting, units.weights, units.loss));
    const firstRow = rowCount;
    const value = builder.addColumn({ lower: -Infinity });
    rowCount = builder.addRow([...objective, [value, -1]], 0, 0) + 1;
    return { firstRow, value, valueRow: rowCount - 1 };
  });
  const largest = aggregate === "max" ? builder.addColumn({ cost: 1, lower: -Infinity }) : undefined;
  observations.forEach(({ setting, values }, observation) => {
    const { constants } = settings[setting].features;
    const own = columns.termsOf(
      values.map((value, at) => value - constants[at]),
      units.loss,
    );
    const loss = largest ?? builder.addColumn({ cost: search.pool.shares[observation], lower: -Infinity });
    builder.addRow([...own, [duals[setting].value, -1], [loss, -1]], -Infinity, 0);
  });

  const program = builder.build();
  const solver = await search.run.open(program, { interiorPoint: suitsInteriorPoint(program) });
  const { point, rowDuals } = (await solveOrGiveUp(solver)) ?? {};
  solver.close();
  if (!point || !rowDuals) return undefined;
  duals.forEach(({ firstRow, valueRow }, setting) => {
    const part = -rowDuals[valueRow];
    const decision = rowDuals.slice(firstRow, valueRow).map((dual) => dual / part);
    if (Math.abs(part) > TOLERANCES.noise && !findViolation(settings[setting].region, decision, TOLERANCES.noise))
      search.pool.add(rivalAt(settings, setting, decision));
  });
  return columns.read(point);
}

export const duality: WeightsMethod = {
  summary: "For LPs: one LP, in which each model's dual stands for its best decision.",
  refuses({ settings, loss }) {
    if (settings.some(({ region }) => hasIntegers(region))) return "takes no integer variables; use level";
    return loss === "relative" ? "takes no relative loss; use level" : undefined;
  },
  async solve(problem, context) {
    const search = await openSearch(problem, context);
    const weights = problem.allowed.box && (await solveDual(problem, search));
    // The LP gives no rays. Where the proof needs some, or rounding has spoiled a rival, the master asks for them.
    if (await search.queryNear(weights ?? search.domain.equalWeights))
      await search.close((proof) => search.query(proof.weights));
    return finish(problem, search);
  },
};
