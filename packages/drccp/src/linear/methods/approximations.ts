import { hasParameters } from "../../chance/row";
import type { LinearBlock } from "../problem";
import { tryRestriction } from "../search/plans";
import { Search, type Strategy } from "../search/search";
import { tightened } from "./tightened";

// Both of these keep only some of the safe plans. So they prove no bound, and finding nothing proves nothing.

/** The restriction that gives up no sample. */
export const cvar: Strategy = async (search) => {
  const { status } = await tryRestriction(search, {}, { gap: search.engineGap });
  search.isContent = status === "infeasible" || (status === "optimal" && search.plan !== null);
};

/** A block fails only if one of its rows does, so it is safe if the rows share its risk among them. */
function split(block: LinearBlock): LinearBlock[] {
  const risk = block.risk / Math.max(1, block.rows.filter(hasParameters).length);
  return block.rows.map((row) => ({ ...block, risk, rows: [row] }));
}

export const bonferroni: Strategy = async (search) => {
  const { problem, run, gap } = search;
  const rowByRow = new Search(
    { ...problem, blocks: problem.blocks.flatMap(split) },
    run,
    gap,
    ({ plan }) => plan && search.offer(plan),
  );
  await tightened(rowByRow);
  search.isUnbounded = rowByRow.isUnbounded;
  search.isContent = rowByRow.isClosed;
};
