import {
  type Affine,
  columnOf,
  combine,
  exclusionOf,
  GrowingSolver,
  ProgramBuilder,
  type Run,
  type Solution,
  TOLERANCES,
} from "@io/core-lp/kit";
import { addResponse, planRegion } from "../game";
import type { Matrix } from "../moments/frame";
import { innerProduct, matrixAt } from "../moments/majorant";
import { wallsOf } from "../rules/polytope";
import { addRecourse, type Multiply } from "../rules/recourse";
import { type PolytopeGame, type System, systemAt } from "../rules/system";
import { digitsOf } from "./search/master";

// The MILP (31) of Goyal, Zhang and He, over the plan and its rule, for some moments Z = E[z·zᵀ]:
//
//   minimize v    subject to    v >= ⟨Z, G⟩ for each Z,   (18), (19),
//
// where G is the rule's cost. The products of the plan with λ and P take McCormick's rows (14) to (17), whose constant
// has no valid formula. A system in its own units makes one constant mean the same in every problem.

/** A price adds up the costs along a few columns, so its limit is this many times that of λ. */
const PRICE_ROOM = 4;

/** Adds `v >= ⟨moments, cost⟩`. Moments that are mere noise are left out. */
function addCut(program: Pick<ProgramBuilder, "addRow">, value: number, cost: Affine[][], moments: Matrix): void {
  const clean = moments.map((row) => row.map((entry) => (Math.abs(entry) < 10 * TOLERANCES.noise ? 0 : entry)));
  const { terms, constant } = innerProduct(clean, cost);
  program.addRow([...terms, [value, -1]], -Infinity, 0 - constant);
}

/** The MILP's value at one plan, without a constant. It is `NaN` after a limit. */
export async function valueWithoutConstant(
  game: PolytopeGame,
  system: System,
  plan: Float64Array,
  moments: readonly Matrix[],
  run: Run,
): Promise<number> {
  const builder = new ProgramBuilder();
  const [weight, value] = [builder.addColumn(), builder.addColumn({ lower: -Infinity, cost: 1 })];
  const { cost } = addRecourse(builder, wallsOf(game), systemAt(system, plan), columnOf(weight));
  for (const each of moments) addCut(builder, value, cost, each);
  const solver = await run.open(builder.build());
  const { status, objective } = await solver.solve().finally(() => solver.close());
  return status === "optimal" ? objective : status === "unbounded" ? -Infinity : Number.NaN;
}

export class MomentMilp {
  private constructor(
    private readonly game: PolytopeGame,
    private readonly milp: GrowingSolver,
    private readonly value: number,
    private readonly cost: Affine[][],
  ) {}

  static async open(game: PolytopeGame, system: System, constant: number, run: Run): Promise<MomentMilp> {
    const builder = ProgramBuilder.from(planRegion(game));
    const weight = columnOf(builder.addColumn({ upper: constant }));
    const value = builder.addColumn({ lower: -Infinity, cost: 1 });
    const multiply: Multiply = (column, factor) => {
      const most = factor === weight ? constant : PRICE_ROOM * constant;
      const least = factor === weight ? 0 : -most;
      const product = columnOf(builder.addColumn({ lower: least, upper: most }));
      const rest = combine([
        [factor, 1],
        [product, -1],
      ]);
      builder.addRow([...product.terms, [column, -most]], -Infinity, 0);
      builder.addRow([...product.terms, [column, -least]], 0, Infinity);
      builder.addRow([...rest.terms, [column, most]], -Infinity, most);
      builder.addRow([...rest.terms, [column, least]], least, Infinity);
      return product;
    };
    const { cost } = addRecourse(builder, wallsOf(game), system, weight, { multiply });
    return new MomentMilp(game, await GrowingSolver.open(run, builder.build(), { repeated: true }), value, cost);
  }

  addMoments(moments: Matrix): void {
    addCut(this.milp, this.value, this.cost, moments);
  }

  /** At λ = 0 the rule does not show that the follower has an answer at a point. This does. */
  require(point: Float64Array): void {
    addResponse(this.milp, this.game, point, 0);
  }

  exclude(plan: Float64Array): void {
    this.milp.solver.addRows([exclusionOf(digitsOf(this.game), plan)]);
  }

  solve(gap: number): Promise<Solution> {
    return this.milp.solve({ gap });
  }

  /** The quadratic G of a solution. */
  costAt(point: Float64Array): Matrix {
    return matrixAt(this.cost, point, 1);
  }

  close(): void {
    this.milp.close();
  }
}
