import { type Method, ProgramBuilder, type Run, suitsInteriorPoint, type Term, TOLERANCES } from "@io/core-lp/kit";
import type { Block, ChanceProblem } from "../../chance/problem";
import { type Exposure, expose, hasMaxRadius, unlessUndecided } from "../exposure";
import { Undecided } from "../failing-set";
import type { EvaluateProblem } from "../problem";
import { type Attack, brokenWeight, type ChanceReport, reportOn } from "../report";
import { type EvaluateDetails, findingsOf } from "../result";

// The adversary's knapsack as an LP in the share s of each sample that moves, with weights p and distances d:
//
//   the worst case       maximize Σ p·s    subject to  Σ p·d·s <= radius,  0 <= s <= 1
//   the largest radius   minimize Σ p·d·s  subject to  Σ p·s >= risk,      0 <= s <= 1

/** The shares of least cost within a capacity, or nothing if none fit. */
async function pack(costs: number[], sizes: number[], capacity: number, run: Run): Promise<Float64Array | null> {
  // Weights are near 1/N, and the engine's tolerances suit numbers near 1.
  const unitOf = (values: number[]): number =>
    values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length || 1;
  const [costUnit, sizeUnit] = [unitOf(costs), Math.min(unitOf(sizes), Math.abs(capacity))];
  const builder = new ProgramBuilder();
  const terms = costs.map(
    (cost, item): Term => [builder.addColumn({ cost: cost / costUnit, upper: 1 }), sizes[item] / sizeUnit],
  );
  builder.addRow(terms, -Infinity, capacity / sizeUnit);
  const program = builder.build();
  const solver = await run.open(program, { interiorPoint: suitsInteriorPoint(program) });
  const { status, point } = await solver.solve();
  solver.close();
  if (status !== "optimal" && status !== "infeasible") throw new Undecided();
  return point;
}

async function attackByLp(
  problem: ChanceProblem,
  block: Block,
  { broken, reach }: Exposure,
  run: Run,
): Promise<Attack> {
  const { weights } = problem.samples;
  let worst = brokenWeight(broken, weights);
  if (!reach) return { ...worst, radiusToFail: Infinity };
  const movable = [...weights.keys()].filter((sample) => weights[sample] > 0 && reach.distances[sample] < Infinity);
  const gains = movable.map((sample) => -weights[sample]);
  const efforts = movable.map((sample) => weights[sample] * reach.distances[sample]);
  if (block.radius > 0) {
    const shares = await pack(gains, efforts, block.radius, run);
    if (!shares) throw new Undecided();
    const moves = movable
      .map((sample, item) => ({ sample, weight: Math.min(1, shares[item]) * weights[sample] }))
      .filter(({ sample, weight }) => weight > TOLERANCES.arithmetic * weights[sample])
      .sort((a, b) => reach.distances[a.sample] - reach.distances[b.sample]);
    const total = moves.reduce((sum, { weight }) => sum + weight, 0);
    worst = { probability: Math.min(1, total), moves };
  }
  const { risk } = block;
  const shares = risk !== undefined && hasMaxRadius(problem, block) ? await pack(efforts, gains, -risk, run) : null;
  return { ...worst, radiusToFail: shares?.reduce((sum, share, item) => sum + share * efforts[item], 0) ?? Infinity };
}

export const transportLp: Method<EvaluateProblem, EvaluateDetails> = {
  summary: "The baseline: the same distances, and an LP that decides which weight moves.",
  async solve(problem, { run }) {
    const { chance, plan } = problem;
    const exposures = await expose(chance, plan, run);
    if (!exposures) return findingsOf(problem, undefined);
    const attackEach = async (): Promise<ChanceReport[]> => {
      const reports: ChanceReport[] = [];
      for (const [index, block] of chance.blocks.entries()) {
        reports.push(reportOn(chance, block, exposures[index], await attackByLp(chance, block, exposures[index], run)));
      }
      return reports;
    };
    return findingsOf(problem, await unlessUndecided(attackEach));
  },
};
