import {
  count,
  describeLever,
  type Fact,
  greatestLever,
  LEVERAGE,
  largestMagnitude,
  type Program,
  quote,
  type Run,
  TOLERANCES,
  unsupported,
} from "@io/core-lp/kit";
import { type Game, toGame } from "./game";
import { type Joint, joinLevels } from "./joint";
import type { Input } from "./keys";
import { columnRanges } from "./ranges";
import { columnsWhere } from "./rows";

/** The most by which two of the follower's costs may differ. */
const WIDEST_COSTS = 1e13;

export interface LinearProblem extends Game {
  readonly joint: Joint;
  readonly bigM: number;
  /** The name of a variable of the follower that is integer. */
  readonly integerFollower: string | undefined;
  /** A linking variable with infinitely many values, as a clause. */
  readonly looseLinking: string | undefined;
}

/** Gives each integer linking column that lacks a bound the one that the rows imply, if they do. */
async function withLinkingBounds({ program, linking }: Game, run: Run): Promise<Program> {
  const [lower, upper] = [program.lower.slice(), program.upper.slice()];
  const open = linking.filter((column) => program.integer[column] && upper[column] - lower[column] === Infinity);
  const ranges = await columnRanges(program, open, run);
  const whole = (end: number): number => Math.ceil(end - TOLERANCES.feasibility);
  open.forEach((column, at) => {
    lower[column] = Math.max(lower[column], whole(ranges[at][0]) + 0);
    upper[column] = Math.min(upper[column], 0 - whole(-ranges[at][1]));
  });
  return { ...program, lower, upper };
}

/** Refuses numbers so far apart that the follower's optimum could come out wrong. */
function checkNumbers({ program, linking, followerCosts }: Game, { model }: Joint, key: string): void {
  const isLinking = new Set(linking);
  const moving = {
    ...program,
    upper: program.upper.map((bound, at) => (isLinking.has(at) ? program.lower[at] : bound)),
  };
  const lever = greatestLever(moving, LEVERAGE.most);
  if (lever) throw unsupported(`the engine would lose solutions, since ${describeLever(model, lever)}`, { key });
  const sizes = followerCosts.map(Math.abs);
  const largest = largestMagnitude(sizes);
  const lost = sizes.findIndex((size) => size > 0 && size * WIDEST_COSTS < largest);
  if (lost < 0) return;
  const [small, large] = [lost, sizes.indexOf(largest)].map((column) => quote(model.variableNames[column]));
  const reason = `the follower's cost of ${large} is over ${WIDEST_COSTS.toExponential(0)} times that of ${small}, which rounding would hide`;
  throw unsupported(`${reason}; use a smaller penalty, or other units`, { key });
}

export async function prepare(input: Input, run: Run): Promise<LinearProblem> {
  const joint = await joinLevels(input, run);
  const game = toGame(joint, input.attitude);
  const program = await withLinkingBounds(game, run);
  checkNumbers({ ...game, program }, joint, input.follower ? "follower" : "model");
  const { variableNames, rowNames, integer } = joint.model;
  const whole = variableNames.find((_, column) => integer[column] && joint.isFollowerColumn[column]);
  const continuous = game.linking.find((column) => !integer[column]);
  // If the time has run out, a missing bound says nothing, and no method will begin.
  const endless = game.linking.find(
    (column) => program.upper[column] - program.lower[column] === Infinity && !run.mustStop(),
  );
  const loose = continuous ?? endless;
  const looseLinking =
    loose === undefined
      ? undefined
      : `the linking variable ${quote(variableNames[loose])} is ${loose === continuous ? "continuous" : "unbounded"}`;
  if (loose !== undefined) {
    const key = input.leader ? "leader" : "model";
    const cure = loose === continuous ? "make it an integer with bounds" : "give it a lower and an upper bound";
    const harm = loose === continuous ? "an optimum may not exist" : "no search is sure to end";
    if (whole !== undefined) {
      throw unsupported(`${looseLinking} and the follower's ${quote(whole)} is integer, so ${harm}; ${cure}`, { key });
    }
    if (input.attitude === "pessimistic" && game.couplingRows.length > 0) {
      const row = `the coupling row ${quote(rowNames[game.couplingRows[0]])}`;
      const reason = `${row} must hold for every response while ${looseLinking}, so ${harm}`;
      throw unsupported(`${reason}; ${cure}, or use the optimistic attitude`, { key: "attitude" });
    }
  }
  return { ...game, program, joint, bigM: input.bigM, integerFollower: whole, looseLinking };
}

export function describe({ joint, linking, couplingRows, attitude }: LinearProblem): Fact[] {
  const { model, isFollowerColumn, isFollowerRow } = joint;
  function level(flag: 0 | 1, sign: number): string {
    const columns = columnsWhere(isFollowerColumn, flag);
    const integers = columns.filter((column) => model.integer[column]).length;
    const variables = `${count(columns.length, "variable")}${integers > 0 ? ` (${integers} integer)` : ""}`;
    const constraints = count(columnsWhere(isFollowerRow, flag).length, "constraint");
    return `${sign === 1 ? "minimize" : "maximize"}; ${variables}, ${constraints}`;
  }
  return [
    { label: "Leader", value: level(0, model.sign) },
    { label: "Follower", value: level(1, joint.follower.sign) },
    { label: "Linking variables", value: linking.length },
    { label: "Coupling rows", value: couplingRows.length },
    { label: "Attitude", value: attitude },
  ];
}
