import {
  type Affine,
  affineAt,
  constantOf,
  multiply,
  ProgramBuilder,
  scaled,
  TOLERANCES,
  transpose,
} from "@io/core-lp/kit";
import { type Cell, type Ranges, rangesIn } from "./cells";
import type { Hunt } from "./hunt";
import type { Moves } from "./moves";
import { addDuals, addRanged, dualCost, maximize, sumOf } from "./price-ranges";

// The gain of some moves y from a sample, over the dual of shipping, is bilinear:
//
//   Σ sampleᵢ·νᵢ − Σ capacityⱼ·μⱼ + Σ size·y·ν − Σ charge·y.
//
// Within ranges of the rents μ and of the moves, McCormick's rows for each y·ν make an LP that bounds it.

export interface Relaxed {
  /** No demand of the cell gains more. */
  readonly gain: number;
  readonly optimum?: {
    readonly rents: Float64Array;
    readonly moves: Float64Array;
    /** By move, how much of the gain is owed to the relaxation. */
    readonly errors: Float64Array;
    /** By the reduced costs, the part of the cell that comes within `loss` of the gain. */
    within(loss: number): Cell;
  };
}

/** A bound from above on the product of two ranged values. */
function addProduct(builder: ProgramBuilder, price: Affine, move: Affine): Affine {
  const linear = sumOf([scaled(price, move.constant), scaled({ ...move, constant: 0 }, price.constant)]);
  if (price.terms.length === 0 || move.terms.length === 0) return linear;
  const [[[first, range]], [[second, width]]] = [price.terms, move.terms];
  const product = builder.addColumn({ upper: 1 });
  if (range > 0)
    for (const factor of [first, second])
      builder.add({ indices: [product, factor], values: [1, -1], lower: -Infinity, upper: 0 });
  else builder.add({ indices: [product, first, second], values: [1, -1, -1], lower: -1, upper: Infinity });
  return { ...linear, terms: [...linear.terms, [product, range * width]] };
}

export async function relaxMoves({ lanes, run }: Hunt, { sample, moves, rows }: Moves, cell: Cell): Promise<Relaxed> {
  const builder = new ProgramBuilder();
  const duals = addDuals(builder, lanes, rangesIn(lanes, cell));
  const shares = moves.map((_, move) => addRanged(builder, cell.moves.least[move], cell.moves.most[move]));
  for (const { terms, side } of rows) {
    const used = sumOf(terms.map(([move, factor]) => scaled(shares[move], factor)));
    const fullest = used.terms.reduce((sum, [, factor]) => sum + Math.max(0, factor), used.constant);
    // The row has a little room, so that rounding cannot empty a narrow cell.
    const limit = side + TOLERANCES.arithmetic;
    if (fullest > limit && used.terms.length > 0) builder.addRow(used.terms, -Infinity, limit - used.constant);
  }
  const worth = moves.map(({ customer, size }) =>
    customer < 0 ? constantOf(0) : scaled(duals.prices[customer], size),
  );
  const products = shares.map((share, move) => addProduct(builder, worth[move], share));
  const charges = shares.map((share, move) => scaled(share, -moves[move].charge));
  const { program, offset } = maximize(
    builder,
    sumOf([dualCost(duals, lanes, sample), ...products, ...charges]),
    duals,
  );
  const solver = await run.open(program, { withoutPresolve: true });
  const { point, bound, rowDuals } = await solver.solve();
  solver.close();
  if (!point || !rowDuals) return { gain: offset - bound };

  const at = (value: Affine): number => affineAt(value, point);
  function within(loss: number): Cell {
    const pulls = multiply(transpose(program.rows, program.costs.length), rowDuals ?? []);
    function narrow(values: readonly Affine[], ranges: Ranges): Ranges {
      const [low, high] = [ranges.least.slice(), ranges.most.slice()];
      values.forEach(({ constant, terms }, index) => {
        for (const [column, width] of terms) {
          const reduced = program.costs[column] - pulls[column];
          if (reduced > loss) high[index] = constant + (width * loss) / reduced;
          if (-reduced > loss) low[index] = constant + width * (1 + loss / reduced);
        }
      });
      return { least: low, most: high };
    }
    return { rents: narrow(duals.rents, cell.rents), moves: narrow(shares, cell.moves) };
  }
  const errors = Float64Array.from(products, (product, move) => at(product) - at(worth[move]) * at(shares[move]));
  const optimum = { rents: Float64Array.from(duals.rents, at), moves: Float64Array.from(shares, at), errors, within };
  return { gain: offset - bound, optimum };
}
