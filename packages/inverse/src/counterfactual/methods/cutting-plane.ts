import { type MasterStep, runCutLoop } from "@io/core-lp/kit";
import { Master, type Proposal } from "../master";
import { type CounterfactualMethod, type Inquiry, solveBy } from "./inquiry";
import { rivalsAhead } from "./look-ahead";

// Algorithms 1, 4 and 7. The master proposes the least change that the known rivals allow, and the changed model gives
// new rivals or confirms it. That alone finds no answer before the last round. So before rounds 1, 2, 4, 8 and so on,
// the same loop runs with one solution held fixed: today's best favored one, and later the master's last. That is far
// easier, and an explanation from it narrows the master's ranges.

/** The loop with a fixed solution is only a heuristic, and gives up after this many rounds. */
const MOST_FIXED_ROUNDS = 25;

/** Until a proposal is confirmed, a master may end this near to its bound, since the last part of its proof is the slowest. */
const ROUGH_GAP = 0.03;

async function propose(inquiry: Inquiry, gap: number, fixed?: Float64Array): Promise<MasterStep<Proposal>> {
  const master = new Master(inquiry.problem, inquiry.cutoff).addRivals(inquiry.rivals);
  const { status, proposal, bound } = await (fixed ? master.fixSolution(fixed) : master).solve(inquiry.run, { gap });
  if (!fixed) inquiry.prove(status === "infeasible" ? Infinity : bound);
  if (status === "optimal" && proposal) return { status, proposal, bound };
  return { status: status === "infeasible" ? status : "undecided" };
}

async function explainSolution(inquiry: Inquiry, solution: Float64Array): Promise<void> {
  let rounds = 0;
  await runCutLoop(inquiry.run, {
    solveMaster: () => propose(inquiry, ROUGH_GAP, solution),
    isClosedBy: () => ++rounds > MOST_FIXED_ROUNDS,
    separate: ({ steps }) => inquiry.test(steps),
    addCuts: (rivals) => inquiry.addRivals(rivals),
  });
}

async function search(inquiry: Inquiry): Promise<void> {
  let [rounds, lastBound] = [0, 0];
  let last = (await inquiry.nearest()).point;
  for (const gap of [ROUGH_GAP, 0]) {
    const { status } = await runCutLoop(inquiry.run, {
      async solveMaster() {
        if (last && Number.isInteger(Math.log2(rounds + 1))) await explainSolution(inquiry, last);
        return inquiry.isClosed ? { status: "undecided" } : propose(inquiry, gap);
      },
      isClosedBy({ solution }, bound) {
        [last, lastBound, rounds] = [solution, bound, rounds + 1];
        return inquiry.isClosed;
      },
      async separate({ steps }) {
        const { cuts, complete } = await inquiry.test(steps);
        return { cuts: [...cuts, ...(await rivalsAhead(inquiry, steps, cuts))], complete };
      },
      addCuts: (rivals) => inquiry.addRivals(rivals),
    });
    if (status === "confirmed") inquiry.prove(lastBound);
    if (status !== "confirmed" || inquiry.isClosed) return;
  }
}

export const cuttingPlane: CounterfactualMethod = {
  summary: "A master picks the changes and a favored solution, and each solution that beats it becomes a cut.",
  solve: solveBy(search),
};
