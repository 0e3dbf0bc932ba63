import { dot, type Program, type Run, rowOf, type Solution, stackRows, TOLERANCES } from "@io/core-lp/kit";
import { alignment, leaderCostsOn } from "./costs";
import { Follower, fixedAt, type Optimum } from "./follower";
import type { Game } from "./game";
import { HeldSolver } from "./held-solver";
import { columnsWhere, partOf } from "./rows";

// Values a decision from the definition. The follower's optimal set depends on the linking columns alone, so with those
// held, the leader's other columns are chosen in the same solve.

/** Why the leader may not choose some linking values. */
export type Obstacle =
  | "no-response"
  | "follower-unbounded"
  /** Among the follower's optima, the leader's cost or a coupling row has no limit. */
  | "no-worst-response"
  /** The leader's rows cannot be met, or not below the cutoff. */
  | "leader-rows";

/** `response` is a point whose follower's columns are optimal, and under the pessimistic attitude the worst. */
export type Valuation = { readonly response?: Float64Array } & (
  | { readonly status: "allowed"; readonly point: Float64Array; readonly cost: number }
  /** `region` holds only points that count, and the leader's cost has no limit on it. */
  | { readonly status: "unbounded"; readonly point: Float64Array; readonly region: Program }
  | { readonly status: "forbidden"; readonly obstacle: Obstacle }
  | { readonly status: "undecided" }
);

export class Judge {
  readonly #game: Game;
  readonly #held: readonly number[];
  readonly #follower: Follower;
  readonly #followerColumns: readonly number[];
  /** Whether the leader chooses among the follower's optima. Otherwise one of them is fixed first. */
  readonly #picksResponse: boolean;
  /** Whether the leader's cost can differ among the follower's optima. */
  readonly #costsDiffer: boolean;
  /** The leader's rows, and if it picks the response, then the follower's. */
  readonly #leaderProgram: Program;
  #leader!: HeldSolver;
  #ties!: HeldSolver;

  /** The `held` columns are taken from each decision, and include the linking ones. */
  static async open(game: Game, run: Run, held = game.linking): Promise<Judge> {
    const judge = new Judge(game, held, await Follower.open(game, run));
    const fixed = judge.#picksResponse ? held : [...held, ...judge.#followerColumns];
    judge.#leader = await HeldSolver.open(judge.#leaderProgram, fixed, run);
    judge.#ties = await HeldSolver.open(judge.#follower.program, game.linking, run);
    return judge;
  }

  private constructor(game: Game, held: readonly number[], follower: Follower) {
    const { program, attitude, couplingRows, isFollowerColumn } = game;
    this.#game = game;
    this.#held = held;
    this.#follower = follower;
    this.#followerColumns = columnsWhere(isFollowerColumn, 1);
    this.#costsDiffer = alignment(game) === undefined;
    this.#picksResponse = attitude === "optimistic" && (this.#costsDiffer || couplingRows.length > 0);
    const rows = game.leaderRows.map((row) => rowOf(program, row));
    const followers = this.#picksResponse ? follower.program.rowLower.keys() : [];
    for (const row of followers) rows.push(rowOf(follower.program, row));
    this.#leaderProgram = { ...program, ...stackRows(rows) };
  }

  /** Only a cost below `cutoff` is wanted. */
  async value(decision: Float64Array, cutoff = Infinity): Promise<Valuation> {
    const { status, point: response, rowDuals } = await this.#follower.solve(decision);
    if (status === "infeasible") return { status: "forbidden", obstacle: "no-response" };
    if (status === "unbounded") return { status: "forbidden", obstacle: "follower-unbounded" };
    if (status !== "optimal" || !response) return { status: "undecided" };

    const optimum = { point: response, rowDuals };
    return this.#picksResponse ? this.#hope(decision, optimum, cutoff) : this.#fear(decision, optimum, cutoff);
  }

  async #hope(decision: Float64Array, optimum: Optimum, cutoff: number): Promise<Valuation> {
    const best = await this.#follower.amongOptima(optimum, (optimal) => {
      const { lower, upper } = fixedAt(this.#leaderProgram, this.#held, decision);
      for (const column of this.#followerColumns)
        [lower[column], upper[column]] = [optimal.lower[column], optimal.upper[column]];
      const [rowLower, rowUpper] = [this.#leaderProgram.rowLower.slice(), this.#leaderProgram.rowUpper.slice()];
      rowLower.set(optimal.rowLower, this.#game.leaderRows.length);
      rowUpper.set(optimal.rowUpper, this.#game.leaderRows.length);
      return this.#leader.solve({ lower, upper, rowLower, rowUpper }, this.#follower.isRough ? {} : { cutoff });
    });
    return this.#valuation(best, optimum.point, cutoff);
  }

  /** Fixes the worst response, and narrows each coupling row by how much further any other could push it. */
  async #fear(decision: Float64Array, optimum: Optimum, cutoff: number): Promise<Valuation> {
    const { program, isFollowerColumn, couplingRows } = this.#game;
    const failure = ({ status }: Solution): Valuation =>
      status === "unbounded" ? { status: "forbidden", obstacle: "no-worst-response" } : { status: "undecided" };
    const greatest = (costs: Float64Array): Promise<Solution> => {
      this.#ties.setCosts(costs.map((cost) => 0 - cost));
      return this.#follower.amongOptima(optimum, (optimal) => this.#ties.solve(optimal, { start: optimum.point }));
    };
    let response = optimum.point;
    if (this.#costsDiffer) {
      const worst = await greatest(leaderCostsOn(this.#game));
      if (worst.status !== "optimal" || !worst.point) return failure(worst);
      response = worst.point;
    }
    const [rowLower, rowUpper] = [this.#leaderProgram.rowLower.slice(), this.#leaderProgram.rowUpper.slice()];
    for (const row of couplingRows) {
      const { indices, values } = partOf(rowOf(program, row), isFollowerColumn, "follower");
      const at = this.#game.leaderRows.indexOf(row);
      for (const [sign, sides] of [
        [-1, rowLower],
        [1, rowUpper],
      ] as const) {
        if (!Number.isFinite(sides[at])) continue;
        const push = new Float64Array(response.length);
        for (let entry = 0; entry < indices.length; entry++) push[indices[entry]] = sign * values[entry];
        const furthest = await greatest(push);
        if (furthest.status !== "optimal") return failure(furthest);
        const further = -furthest.objective - dot(push, response);
        if (further > TOLERANCES.noise * Math.max(1, Math.abs(furthest.objective))) sides[at] -= sign * further;
      }
    }
    const box = fixedAt(fixedAt(this.#leaderProgram, this.#held, decision), this.#followerColumns, response);
    return this.#valuation(await this.#leader.solve({ ...box, rowLower, rowUpper }, { cutoff }), response, cutoff);
  }

  /** Reads the last solve of the leader's program. */
  #valuation({ status, point, objective }: Solution, response: Float64Array, cutoff: number): Valuation {
    if (status === "infeasible" || (status === "optimal" && objective >= cutoff))
      return { status: "forbidden", obstacle: "leader-rows", response };
    if (status === "unbounded" && point) return { status, point, region: this.#leader.program, response };
    if (status === "optimal" && point) return { status: "allowed", point, cost: objective, response };
    return { status: "undecided", response };
  }
}
