import { type MasterStep, runCutLoop } from "@io/core-lp/kit";
import { Master, type Proposal } from "../master";
import { type CounterfactualMethod, type Inquiry, solveBy } from "./inquiry";

// Algorithms 1, 4 and 7. The master proposes the least change that the known rivals allow, and the changed model gives
// new rivals or confirms it. That alone finds no answer before the last round. So in rounds 1, 2, 4, 8 and so on, the
// same loop also runs with the master's solution held fixed, which is far easier and can end in an explanation.

/** The loop with a fixed solution is only a heuristic, and gives up after this many rounds. */
const MOST_FIXED_ROUNDS = 25;

async function propose(inquiry: Inquiry, fixed?: Float64Array): Promise<MasterStep<Proposal>> {
  const master = new Master(inquiry.problem, inquiry.cutoff).addRivals(inquiry.rivals);
  const { status, proposal, bound } = await (fixed ? master.fixSolution(fixed) : master).solve(inquiry.run);
  if (!fixed) inquiry.prove(status === "infeasible" ? Infinity : bound);
  if (status === "optimal" && proposal) return { status, proposal, bound };
  return { status: status === "infeasible" ? status : "undecided" };
}

async function explainSolution(inquiry: Inquiry, solution: Float64Array): Promise<void> {
  let rounds = 0;
  await runCutLoop(inquiry.run, {
    solveMaster: () => propose(inquiry, solution),
    isClosedBy: () => ++rounds > MOST_FIXED_ROUNDS,
    separate: ({ steps }) => inquiry.test(steps),
    addCuts: (rivals) => inquiry.addRivals(rivals),
  });
}

async function search(inquiry: Inquiry): Promise<void> {
  let rounds = 0;
  let last: Proposal | undefined;
  let lastBound = 0;
  const { status } = await runCutLoop(inquiry.run, {
    async solveMaster() {
      if (last && Number.isInteger(Math.log2(rounds))) await explainSolution(inquiry, last.solution);
      return inquiry.isClosed ? { status: "undecided" } : propose(inquiry);
    },
    isClosedBy(proposal, bound) {
      [last, lastBound, rounds] = [proposal, bound, rounds + 1];
      return inquiry.isClosed;
    },
    separate: ({ steps }) => inquiry.test(steps),
    addCuts: (rivals) => inquiry.addRivals(rivals),
  });
  if (status === "confirmed") inquiry.prove(lastBound);
}

export const cuttingPlane: CounterfactualMethod = {
  summary: "A master picks the changes and a favored solution, and each solution that beats it becomes a cut.",
  solve: solveBy(search),
};
