import { ConicBuilder, solveConic } from "@io/conic";
import { type Affine, affineAt, columnOf, type Run, type Task } from "@io/core-lp/kit";
import { NOT_VALUED, type Valuation } from "../game";
import { type Matrix, matrixOf } from "../moments/frame";
import { matrixAt, worstMeanOf } from "../moments/majorant";
import { findExcess } from "../rules/above";
import { failureFinder } from "../rules/admissible";
import { type Approximation, addCover } from "../rules/cover";
import { type Wall, wallsOf } from "../rules/polytope";
import { addRecourse } from "../rules/recourse";
import { breachFinder, covering, type Rule, type RuleAnswer } from "../rules/rule";
import { isZero, openSystem, type PolytopeGame, type System, systemAt } from "../rules/system";
import { inUnits, isFar, moneyOf, sizeOfCosts, type Units, unitOfSide, unitsOf } from "../rules/units";
import { collect, type Reply, Responder } from "../scenarios/responder";
import { withoutReplies } from "../scenarios/valuer";
import { ACCURACY } from "../tolerances";

// A plan's best decision rule on a continuous support: (20), (26) or (31) of Goyal, Zhang and He with x fixed, which
// needs no big-M. The value is read off the rule and its multipliers, and not taken from the solver.

export interface RuleData {
  readonly game: PolytopeGame;
  readonly approximation: Approximation;
  /** Points of the support, at which each guarantee is tested. */
  readonly points: readonly Float64Array[];
}

interface Found {
  readonly rule: Rule;
  readonly rough: Matrix;
  /** No rule gives a better guarantee. */
  readonly floor: number;
  readonly moments?: Matrix;
}

/** If the leader's cost is a constant, the rule of zeros is exact. */
function trivialRule({ rows, columns, own }: System): Found | undefined {
  if (!isZero(own.subarray(1)) || !columns.every(({ leaderCost }) => isZero(leaderCost))) return undefined;
  const zeros = (): number[] => Array.from(own, () => 0);
  return {
    rule: { weight: 0, prices: rows.map(zeros), responses: columns.map(zeros), singles: [], pairs: [] },
    rough: matrixOf(own.length, (i, j) => (i + j === 0 ? own[0] : 0)),
    floor: own[0],
  };
}

/** Solves with some of the rows; the others get no price. Gives `null` if there is no rule, and nothing after a limit or rounding errors. */
async function solveRule(
  { game, approximation }: RuleData,
  walls: readonly Wall[],
  system: System,
  { units, rows }: { readonly units: Units; readonly rows: System["rows"] },
  run: Run,
): Promise<Found | null | undefined> {
  const money = moneyOf(units);
  const builder = new ConicBuilder();
  const weight = builder.addColumn();
  const { prices, responses, cost } = addRecourse(
    builder,
    walls,
    inUnits({ ...system, rows }, units),
    columnOf(weight),
  );
  const { majorant, singles, pairs, momentsOf } = addCover(builder, game.frame, walls, approximation, cost);
  const { status, point, bound, rowDuals } = await solveConic(builder.build(), run);
  if (status === "infeasible") return null;
  if (status === "unbounded" || !point) return undefined;
  const read = (vector: readonly Affine[], unit: number): number[] => vector.map((own) => unit * affineAt(own, point));
  const signed = (value: number, ...of: number[]): number =>
    of.some((wall) => walls[wall].isEquation) ? value : Math.max(0, value);
  const priced = new Map(rows.map((row, at) => [row, read(prices[at], money / unitOfSide(row, units))]));
  const rule: Rule = {
    weight: (Math.max(0, point[weight]) * units.leader) / units.follower,
    prices: system.rows.map((row) => priced.get(row) ?? Array.from(system.own, () => 0)),
    responses: responses.map((vector) => read(vector, money / units.follower)),
    singles: read(singles, money).map((value, wall) => signed(value, wall)),
    pairs: pairs.map((row, i) => read(row, money).map((value, j) => signed(value, i, j))),
  };
  return {
    rule,
    rough: matrixAt(majorant, point, money),
    floor: money * bound,
    moments: rowDuals ? momentsOf(rowDuals) : undefined,
  };
}

/** Values a plan by its approximation. One that is admissible but has no rule gets an infinite floor, and no failure. */
export const ruleTask: Task<RuleData, Float64Array, Valuation<RuleAnswer>> = {
  name: "rule",
  async open(data, run) {
    const { game, points } = data;
    const [open, walls] = [openSystem(game), wallsOf(game)];
    const [findFailure, findBreach] = [failureFinder(game, run), breachFinder(game, run)];
    const responder = new Responder(game, run);

    async function judge(
      plan: Float64Array,
      system: System,
      replies: readonly Reply[],
      found: Found | null | undefined,
    ): Promise<Valuation<RuleAnswer>> {
      if (found === null) return { floor: Infinity };
      if (!found || (await findBreach(found.rule, system)) !== null) return NOT_VALUED;
      const { rule, rough, floor, moments } = found;
      const majorant = covering(rough, rule, system, walls);
      const size = sizeOfCosts(system, replies);
      if (findExcess(game.frame, majorant, { points, replies, size }) >= 0) return NOT_VALUED;
      const cost = worstMeanOf(game.frame, majorant);
      const isBest = cost - floor <= ACCURACY.guarantee * Math.max(Math.abs(cost), size);
      return { floor: isBest ? cost : floor, answer: { plan, cost, size, rule, majorant, moments } };
    }

    return async (plan) => {
      const system = systemAt(open, plan);
      const failure = await findFailure(system);
      if (failure !== null) return withoutReplies(failure);
      const replies = await collect(points, (point) => responder.respond(plan, point));
      if (!Array.isArray(replies)) return withoutReplies(replies);
      const units = unitsOf([system], replies);
      const valueWith = async (rows: System["rows"]): Promise<Valuation<RuleAnswer>> =>
        judge(
          plan,
          system,
          replies,
          trivialRule(system) ?? (await solveRule(data, walls, system, { units, rows }, run)),
        );
      // Far rows cost the solver its digits. A rule that was found without them is judged with them all the same.
      const near = system.rows.filter((row) => !isFar(row, units));
      const first = await valueWith(near);
      return first.answer || near.length === system.rows.length ? first : valueWith(system.rows);
    };
  },
};
