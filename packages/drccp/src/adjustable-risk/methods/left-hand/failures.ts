import type { ProgramBuilder } from "@io/core-lp/kit";
import { addCountRow, addFailingColumns, allowanceOf, weightedTerms } from "../../../formulations/allowance";
import { excuse } from "../../../formulations/sample-average";
import { addAtLeast } from "../../../formulations/slacks";
import { type Formulation, RISK_SCALE } from "../formulation";
import type { Exposure } from "./exposure";
import type { Ranges } from "./ranges";

/**
 * Adds a binary z for each sample that may fail, and the count row (26) of Zhang, `Σ p·z <= α`. It is stated again
 * in whole numbers for the risk `most`. At a positive radius some weight always moves, so less than that may fail.
 */
export function addFailures(builder: ProgramBuilder, row: Exposure, { depths }: Ranges, most: number): Int32Array {
  const { weights } = row;
  const failing = addFailingColumns(builder, weights.length, (sample) => depths[sample] > 0);
  builder.addRow([[row.risk, RISK_SCALE], ...weightedTerms(failing, weights, -RISK_SCALE)], 0, Infinity);
  addCountRow(builder, failing, allowanceOf(weights, most, row.radius > 0));
  return failing;
}

/** What (24) and (25) come to at radius 0: `slack + depth · z >= 0` for each sample, and the count row. */
export function countedFailures(row: Exposure, ranges: Ranges): Formulation {
  return {
    add(builder) {
      addFailures(builder, row, ranges, row.most).forEach((failing, sample) => {
        addAtLeast(builder, row.slacks[sample], excuse(failing, ranges.depths[sample]));
      });
    },
  };
}
