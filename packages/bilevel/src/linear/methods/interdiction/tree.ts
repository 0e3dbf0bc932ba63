import { type Advice, branchAndCut, type Findings, ProgramBuilder, TOLERANCES, type Visit } from "@io/core-lp/kit";
import type { LinearDetails } from "../../result";
import { sumAt } from "../../rows";
import type { Search } from "../search";
import { halving, otherThan } from "../value-function/disjunctions";
import { cutOf } from "./cuts";
import type { Interdiction } from "./detect";
import { buildMaster } from "./master";
import { Packer } from "./packer";

/** How often a fractional point is cut at the root. Below it, it is cut once if the follower needs no engine. */
const ROOT_ROUNDS = 100;

/** A fractional point is cut only if it understates the harm by this share. */
const WORTHWHILE = 1e-3;

/** Interdiction cuts in one tree. Gives nothing if the follower has no optimum when nothing is banned. */
export async function searchBans(
  search: Search,
  interdiction: Interdiction,
): Promise<Findings<LinearDetails> | undefined> {
  const { problem, context } = search;
  const { run } = context;
  const packer = await Packer.open(interdiction, run);
  const master = new ProgramBuilder(buildMaster(problem, interdiction));
  const harmColumn = problem.program.costs.length;
  const unbanned = new Float64Array(harmColumn);
  const first = await packer.pack();
  if (!first) return undefined;
  master.add(cutOf(interdiction, first, unbanned, undefined));

  async function inspect({ point, cost, isWhole, depth, round }: Visit): Promise<Advice> {
    if (round === 0) run.iterations++;
    await search.tryRounded(point);
    if (!isWhole && round >= (depth === 0 ? ROOT_ROUNDS : packer.knapsack ? 1 : 0)) return {};
    const decision = point.subarray(0, harmColumn);
    const packed = await packer.pack(decision);
    const cut = packed && cutOf(interdiction, packed, point, packer.knapsack);
    const shortfall = cut ? cut.lower - sumAt(cut, point) : 0;
    const size = Math.abs(cut?.lower ?? 0);
    if (!isWhole) return { cuts: cut && shortfall > WORTHWHILE * size ? [cut] : [] };
    // The engine may let a cut be broken a little, so after a valuation only a disjunction is sure to end the node.
    const isClear = cut && shortfall > TOLERANCES.feasibility * Math.max(1, size);
    if (isClear && cost + shortfall >= search.cutoff()) return { cuts: [cut] };
    const { status } = await search.value(decision);
    if (isClear) return { cuts: [cut] };
    return { disjunctions: status === "undecided" ? [] : [otherThan(problem, decision)] };
  }

  const bound = await branchAndCut(run, {
    program: master.build(),
    step: search.step,
    cutoff: () => search.cutoff(),
    inspect,
    splitUnsolved: async (box) => ({ split: halving(problem, box) }),
    onBound: (each) => search.hear(each),
  });
  return search.end(bound);
}
