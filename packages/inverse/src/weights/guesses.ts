import { absoluteDot, findViolation, hasIntegers, type SparseMatrix, TOLERANCES, transpose } from "@io/core-lp/kit";
import { Descent } from "../forward/descent";
import { Position } from "../forward/position";
import type { Guess } from "../weighting/problem";
import { costsUnder } from "./features";
import { rivalAt } from "./forward";
import type { Setting } from "./settings";

/** Improves each setting's best known decision by steps in one or two integer columns. */
export function descentsIn(settings: readonly Setting[]): Guess<Float64Array> {
  const byColumns = new Map<SparseMatrix, SparseMatrix>();
  return (weights, known) =>
    settings.flatMap(({ region, features }, setting) => {
      const start = known[setting]?.decision;
      if (!start || !hasIntegers(region)) return [];
      const columns = byColumns.get(region.rows) ?? transpose(region.rows, start.length);
      byColumns.set(region.rows, columns);
      const costs = costsUnder(features, weights, start.length);
      const descent = new Descent(
        new Position(region, columns, start),
        costs,
        TOLERANCES.noise * absoluteDot(costs, start),
      );
      // A false cut would be permanent, so nothing that was put together by arithmetic is taken on trust.
      return [...descent.descents([start])]
        .filter((point) => !findViolation(region, point, TOLERANCES.noise))
        .map((point) => rivalAt(settings, setting, point));
    });
}
