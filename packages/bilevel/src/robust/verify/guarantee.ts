import { type Check, type Claim, compare, type Finding, failed, passed, type Run, UNDECIDED } from "@io/core-lp/kit";
import { worstMeanOf } from "../moments/majorant";
import { type RobustClaim, statedMajorant } from "../result";
import { findExcess } from "../rules/above";
import { lowestPointFinder, type Wall, wallsOf } from "../rules/polytope";
import { covering, findBreach, type Rule } from "../rules/rule";
import type { PolytopeGame, System } from "../rules/system";
import { sizeOfCosts } from "../rules/units";
import { collect, Responder } from "../scenarios/responder";
import { ACCURACY } from "../tolerances";

function fits(
  { prices, responses, singles, pairs }: Rule,
  { rows, columns, own }: System,
  walls: readonly Wall[],
): boolean {
  return (
    prices.length === rows.length &&
    responses.length === columns.length &&
    [...prices, ...responses].every(({ length }) => length === own.length) &&
    Math.max(singles.length, pairs.length) <= walls.length &&
    pairs.every(({ length }, at) => length === at + 1)
  );
}

function hasSigns({ weight, singles, pairs }: Rule, walls: readonly Wall[]): boolean {
  return (
    weight >= 0 &&
    singles.every((value, wall) => value >= 0 || walls[wall].isEquation) &&
    pairs.every((row, i) => row.every((value, j) => value >= 0 || walls[i].isEquation || walls[j].isEquation))
  );
}

async function checkRows(game: PolytopeGame, system: System, rule: Rule, run: Run): Promise<Finding> {
  if (!hasSigns(rule, wallsOf(game))) return failed("The rule has a negative weight or multiplier.");
  const breach = await findBreach(rule, system, lowestPointFinder(game, run));
  if (breach === undefined) return UNDECIDED;
  if (breach !== null) return failed(`Somewhere on the support, the rule breaks the ${breach}.`);
  return passed("The decision rule meets its rows all over the support.");
}

/** The checks of a guarantee on a continuous support. `points` lie in it. */
export async function checkGuarantee(
  game: PolytopeGame,
  { plan, system, points }: { plan: Float64Array; system: System; points: readonly Float64Array[] },
  claim: Claim & RobustClaim,
  run: Run,
): Promise<Check[]> {
  const { frame, leader } = game;
  const [rule, stated, walls] = [claim.certificate?.rule, statedMajorant(claim, frame.mean.length), wallsOf(game)];
  if (!rule || !stated || !fits(rule, system, walls))
    return [{ name: "rule", ...failed("The certificate has no rule and multipliers that fit this plan.") }];
  const first = { name: "rule", ...(await checkRows(game, system, rule, run)) };
  const responder = new Responder(game, run);
  const replies = await collect(points, (point) => responder.respond(plan, point));
  if (!Array.isArray(replies))
    return [
      first,
      { name: "objective", ...(replies ? failed("At some point the plan has no finite cost.") : UNDECIDED) },
    ];
  const majorant = covering(stated, rule, system, walls);
  const size = sizeOfCosts(system, replies);
  const excess = findExcess(frame, majorant, { points, replies, size });
  const value = leader.sign * worstMeanOf(frame, majorant);
  const finding =
    excess >= 0
      ? failed(`At point ${excess + 1} the plan does worse than the multipliers allow.`)
      : compare(
          "The guarantee that the rule and the multipliers give",
          claim.objective,
          value,
          ACCURACY.cancelled * size,
        );
  return [first, { name: "objective", ...finding }];
}
