import { columnOf, type Growing, GrowingSolver, type MasterStep, runGeneration, type Term } from "@io/core-lp/kit";
import { DualRows, isPinned, listedAtoms, placeOf } from "@io/uncertainty";
import type { Plan } from "../sites/limits";
import { addShipping } from "../supply/shipping";
import { addCoverRow } from "./cuts/cover";
import type { LevelAnswer } from "./levels";
import { outcomesOf } from "./parts/average";
import { type LevelSolver, meetsGap, type Study } from "./study";

// One MILP, with a copy of the shipping for each sample, or for each scenario of a finite support:
//
//   min  fixed·x + (1 − θ)·Σ weightₙ·Q(x, sampleₙ) + θ·(λ·radius + Σ weightₙ·αₙ)
//   subject to   αₙ >= Q(x, scenarioₖ) − λ·distance(sampleₙ, scenarioₖ)   for each n and k
//
// At radius 0 only the samples are left. The support may hold more than these points, so a plan that falls short of
// it brings a further copy, which costs nothing.

/** The share of a time limit, at least, that the MILP leaves for judging its plan. */
const RESERVE = 0.1;
/** The MILP is solved to this share of the gap. The rest is for the plan's valuation. */
const GAP_SHARE = 0.8;

async function writeCosts(model: Growing, study: Study, pessimism: number): Promise<void> {
  const { supply, unit, run } = study;
  const { set, samples } = supply.demand;
  const outcomes = samples ? outcomesOf(samples) : [];
  if (isPinned(set) || pessimism === 0) {
    for (const { point, probability } of outcomes) {
      await run.pause();
      if (!run.mustStop()) addShipping(model, supply.network, point, { weight: probability / unit });
    }
    return;
  }
  const columns = new Map<string, number>();
  /** A column that is at least the cost of shipping a demand. */
  function costOf(point: Float64Array): number {
    const place = placeOf({ point });
    const known = columns.get(place);
    if (known !== undefined) return known;
    const cost = addShipping(model, supply.network, point).cost.map(([share, price]): Term => [share, -price / unit]);
    const column = model.addColumn();
    model.addRow([[column, 1], ...cost], 0, Infinity);
    columns.set(place, column);
    return column;
  }
  const dual = new DualRows(model, set, set.regimes[0], { cost: pessimism });
  for (const source of set.weights.keys()) {
    for (const atom of listedAtoms(set, source)) {
      await run.pause();
      if (run.mustStop()) return;
      dual.add(atom, columnOf(costOf(atom.point)));
    }
  }
  if (pessimism === 1) return;
  const mean = outcomes.map(({ point, probability }): Term => [costOf(point), -probability]);
  model.addRow([[model.addColumn({ cost: 1 - pessimism }), 1], ...mean], 0, Infinity);
}

export function extensive(study: Study): LevelSolver {
  const { supply, run, valuer, cover, unit } = study;
  const { limits } = supply.network;
  return async (request, start) => {
    const { pessimism, gap, report } = request;
    const model = await GrowingSolver.open(
      run,
      { ...limits, costs: limits.costs.map((cost) => cost / unit) },
      { repeated: process.env.REP !== "0" },
    );
    const reserve = run.timeLimit < Infinity ? Math.max(RESERVE * run.timeLimit, 1.5 * valuer.longestSeconds) : 0;
    let [rows, demands] = [0, 0];
    function writeCover(): number {
      const known = rows + demands;
      while (rows < cover.rows.length) addCoverRow(model, cover.rows[rows++]);
      while (demands < cover.demands.length) addShipping(model, supply.network, cover.demands[demands++]);
      return rows + demands - known;
    }
    try {
      await writeCosts(model, study, pessimism);
      writeCover();
      return await runGeneration<Plan, LevelAnswer, Plan>(
        run,
        {
          async solveMaster({ best }, heard): Promise<MasterStep<Plan>> {
            const toBeat = best?.cost ?? Infinity;
            const { status, point, bound } = await model.solve({
              gap: GAP_SHARE * gap,
              cutoff: toBeat / unit,
              seconds: run.secondsLeft() - (run.secondsLeft() > 2 * reserve ? reserve : 0),
              shouldStop(proven) {
                if (proven < Infinity) heard({ bound: unit * proven });
                return best !== undefined && meetsGap(gap)(best, unit * proven);
              },
            });
            const proven = Math.min(unit * bound, toBeat);
            if (point) return { status: "optimal", proposal: point.slice(0, limits.costs.length), bound: proven };
            if (proven < Infinity) heard({ bound: proven });
            return { status: status === "infeasible" ? status : "undecided" };
          },
          async appraise(plan) {
            const shortfall = await valuer.findShortfall(plan);
            if (shortfall === "none") return { answer: await valuer.value(plan, request), additions: [] };
            if (shortfall !== "undecided") cover.refute(plan, shortfall);
            return { additions: [plan] };
          },
          grow: writeCover,
          meets: meetsGap(gap),
          report,
        },
        start,
      );
    } finally {
      model.close();
    }
  };
}
