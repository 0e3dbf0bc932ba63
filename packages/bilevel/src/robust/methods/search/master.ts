import {
  type Digits,
  exclusionOf,
  GrowingSolver,
  integerPoints,
  type Program,
  ProgramBuilder,
  type Run,
  relaxation,
} from "@io/core-lp/kit";
import { addResponse, costsAt, type Game, type Member, planRegion } from "../../game";

// The master of Algorithm 1 in Goyal, Zhang and He. Its cuts exclude only the plan just tried, so plain no-good cuts
// take their place. It is bounded by letting the leader choose the responses under one distribution of the set, which
// costs no more than any attitude does under the worst one. Few plans are simply listed, cheapest bound first.

/** A plan, and what it costs at least. */
export interface Candidate {
  readonly plan: Float64Array;
  readonly floor: number;
}

export interface Master {
  /** No plan that is still to come costs less. */
  readonly floor: number;
  /** How many plans there are, if they are few. */
  readonly width: number;
  /** A new plan whose floor is below the cutoff. After a limit there is none, though `floor` is below it too. */
  next(cutoff: number): Promise<Candidate | undefined>;
  /** Hears of a point at which some plan leaves the follower no answer. */
  require(point: Float64Array): void;
}

const MOST_LISTED = 4_096;

/** With more responses than this, a listed plan's own bound takes about as long as its value. */
const FEW_RESPONSES = 4;

/** A master whose responses would have more entries than this goes without a bound. */
const MOST_ENTRIES = 300_000;

/** The leader's variables, as `exclusionOf` takes them. */
export const digitsOf = ({ leaderSize }: Game): Digits[] =>
  Array.from({ length: leaderSize }, (_, column) => ({ column, lower: 0, bits: [column] }));

function meanOf(member: Member): Float64Array {
  const [{ point: first }] = member;
  return first.map((base, at) =>
    member.reduce((sum, { point, probability }) => sum + probability * (point[at] - base), base),
  );
}

/** The plans with their responses. Without `offset`, its costs bound nothing. */
function boundingProgram(game: Game): { program: Program; responses: number; offset?: number } {
  const { leader, follower, leaderSize, member } = game;
  const mean = meanOf(member);
  const builder = ProgramBuilder.from(planRegion(game));
  // Where only the sides are uncertain, the leader's least cost is convex in them, so one response at the mean bounds it.
  const isConvex = leader.uncertain.every(({ column }) => column < leaderSize);
  const fits = member.length * (follower.rows.values.length + follower.costs.length) <= MOST_ENTRIES;
  const atoms = isConvex || !fits ? [{ point: mean, probability: 1 }] : member;
  for (const { point, probability } of atoms) addResponse(builder, game, point, probability);
  const { costs, offset } = costsAt(game, mean);
  for (let column = 0; column < leaderSize; column++) builder.changeColumn(column, { cost: costs[column] });
  return { program: builder.build(), responses: atoms.length, offset: isConvex || fits ? offset : undefined };
}

function listing(candidates: readonly Candidate[]): Master {
  const left = candidates.toSorted((one, other) => one.floor - other.floor || 0).reverse();
  return {
    get floor(): number {
      return left.at(-1)?.floor ?? Infinity;
    },
    width: left.length,
    next: async (cutoff) => ((left.at(-1)?.floor ?? Infinity) < cutoff ? left.pop() : undefined),
    require() {},
  };
}

async function searching(game: Game, program: Program, offset: number, root: number, run: Run): Promise<Master> {
  const isBounded = root > -Infinity;
  const costs = isBounded ? program.costs : program.costs.map(() => 0);
  const milp = await GrowingSolver.open(run, { ...program, costs }, { repeated: true });
  const required = new Set<string>();
  let floor = root;
  return {
    get floor(): number {
      return floor;
    },
    width: Infinity,
    async next(cutoff) {
      if (floor >= cutoff) return undefined;
      const { status, point, bound } = await milp.solve(isBounded ? { cutoff: cutoff - offset } : {});
      if (status === "infeasible") floor = isBounded ? cutoff : Infinity;
      else if (isBounded) floor = Math.max(floor, bound + offset);
      if (!point || status === "stopped") return undefined;
      milp.solver.addRows([exclusionOf(digitsOf(game), point)]);
      return { plan: point.slice(0, game.leaderSize), floor };
    },
    require(point) {
      if (!required.has(point.join())) addResponse(milp, game, point, 0);
      required.add(point.join());
    },
  };
}

export async function openMaster(game: Game, run: Run): Promise<Master> {
  const { program, responses, offset } = boundingProgram(game);
  const plans = integerPoints(planRegion(game), MOST_LISTED);
  const relaxed = await run.open(relaxation(program), { repeated: true });
  async function floorOfRelaxed(): Promise<number> {
    const { status, bound } = await relaxed.solve();
    return status === "infeasible" ? Infinity : offset === undefined ? -Infinity : bound + offset;
  }
  try {
    const root = await floorOfRelaxed();
    if (!plans) return await searching(game, program, offset ?? 0, root, run);
    const candidates: Candidate[] = [];
    for (const plan of plans) {
      const isWorthIt = responses <= FEW_RESPONSES && root < Infinity && !run.mustStop();
      const fixed = (ends: Float64Array): Float64Array => ends.map((end, column) => plan[column] ?? end);
      if (isWorthIt) relaxed.setBounds(fixed(program.lower), fixed(program.upper));
      candidates.push({ plan, floor: isWorthIt ? Math.max(root, await floorOfRelaxed()) : root });
    }
    return listing(candidates);
  } finally {
    relaxed.close();
  }
}
