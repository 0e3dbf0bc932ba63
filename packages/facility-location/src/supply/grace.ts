import { Run } from "@io/core-lp/kit";

/** How long an answer may still be valued once the run must stop. */
const GRACE_SECONDS = 0.5;

/** Does work that an answer needs, even if the search has used up the time. */
export async function withGrace<Value>(run: Run, work: (run: Run) => Promise<Value>): Promise<Value> {
  let end = Infinity;
  const signal = {
    get aborted(): boolean {
      if (run.mustStop()) end = Math.min(end, run.seconds() + GRACE_SECONDS);
      return run.seconds() > end;
    },
  };
  const lenient = new Run({ seed: 0, signal });
  try {
    return await work(lenient);
  } finally {
    run.countSolverCalls(lenient.solverCalls);
    lenient.close();
  }
}
