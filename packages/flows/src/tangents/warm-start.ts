import { type Basis, PLACES } from "@io/core-lp/kit";
import type { FlowProgram } from "./program";

/** A solved LP. */
export interface Vertex {
  readonly model: FlowProgram;
  readonly basis: Basis;
  readonly flow: Float64Array;
}

/**
 * The basis of an earlier LP, for one with other pieces. Each basic piece hands its place to the one whose slope is
 * nearest, which keeps the prices. The other pieces are full if they lie below the flow.
 */
export function carryBasis(
  { model: earlier, basis, flow }: Vertex,
  { pieces, firstColumn, program }: FlowProgram,
): Basis | undefined {
  const columns = new Int32Array(program.costs.length);
  columns.set(basis.columns.subarray(earlier.pieces.length), pieces.length);
  for (let edge = 0; edge < flow.length; edge++) {
    for (let column = firstColumn[edge]; column < firstColumn[edge + 1]; column++) {
      const { start, end } = pieces[column];
      columns[column] = start + end < 2 * flow[edge] ? PLACES.upper : PLACES.lower;
    }
    for (let old = earlier.firstColumn[edge]; old < earlier.firstColumn[edge + 1]; old++) {
      if (basis.columns[old] !== PLACES.basic) continue;
      let heir = -1;
      let least = Infinity;
      for (let column = firstColumn[edge]; column < firstColumn[edge + 1]; column++) {
        const distance = Math.abs(pieces[column].slope - earlier.pieces[old].slope);
        if (distance >= least || columns[column] === PLACES.basic) continue;
        heir = column;
        least = distance;
      }
      if (heir < 0) return undefined;
      columns[heir] = PLACES.basic;
    }
  }
  return { columns, rows: basis.rows };
}
