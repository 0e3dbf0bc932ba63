import { isBinary, quote } from "@io/core-lp/kit";
import { columnsIn } from "../../chance/row";
import { binaryProgram } from "./binary-program";
import { startWithModel, uncertainRows } from "./certain";
import { type ConvexMethod, startFromCvar } from "./cvar";
import { Incumbent } from "./incumbent";
import { conclude, solveSafely, UNBOUNDED } from "./safe-solve";
import { findTailCuts } from "./tail-cuts";

export const cvarBinary: ConvexMethod = {
  summary: "For affine rows over binary variables: the best plan under any scales, by one integer program. Safe.",
  refuses({ model, chance, blocks }) {
    const cure = "use cvar-alternating";
    if (chance.support) return `takes no support; ${cure}`;
    if (blocks.some(({ recourse }) => recourse)) return `takes no recourse; ${cure}`;
    for (const row of blocks.flatMap(uncertainRows)) {
      if (row.quadratic.length > 0) return `needs rows that are affine in the parameters, unlike ${row.key}; ${cure}`;
      const other = columnsIn(row).find((column) => !isBinary(model, column));
      if (other === undefined) continue;
      return `needs binary variables in the blocks, unlike ${quote(model.variableNames[other])} in ${row.key}; ${cure}`;
    }
    return undefined;
  },
  async solve(problem, context) {
    const incumbent = new Incumbent(problem, context);
    if (await startFromCvar(incumbent, { withScales: true })) return UNBOUNDED;
    const builder = startWithModel(problem);
    for (const cut of await findTailCuts(problem, builder.build(), context.run)) builder.add(cut);
    return conclude(
      incumbent,
      await solveSafely(binaryProgram(builder, problem), incumbent, { cutoff: incumbent.cost }),
    );
  },
};
