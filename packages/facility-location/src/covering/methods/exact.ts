import { type Method, type Row, runCutLoop } from "@io/core-lp/kit";
import type { Plan } from "../../sites/limits";
import type { CoveringProblem } from "../problem";
import type { CoveringDetails } from "../result";
import { valued } from "./coverage";
import { closeIdleSites, exchangeSites } from "./exchange";
import { startGreedily } from "./greedy";
import { excessOf, type Formulation, type Master } from "./master";
import { cutRoot } from "./root";
import { roundOpenings } from "./rounding";
import { Standing } from "./standing";

// The loop of every exact method. From the greedy plan, improved by exchanges: ask the master for a plan that it
// believes better, evaluate each plan that the solver reports on the way, add the cuts that they break, and repeat
// until the master has none left.

/** The master is built anew once a better plan allows units this many times finer. */
const FINER = 16;

/** Rules out one plan. */
function without(plan: Plan): Row {
  const upper = plan.reduce((sum, opening) => sum + opening, -1);
  return { indices: [...plan.keys()], values: plan.map((opening) => 2 * opening - 1), lower: -Infinity, upper };
}

/** Works on one master. Says whether it gave that up for another, since its units became too coarse. */
async function searchMaster(master: Master, standing: Standing): Promise<boolean> {
  const { coverage, frame, context } = standing;
  const { run } = context;
  const tolerance = frame.resolution / frame.unit / 4;
  const planAt = (point: Float64Array): Plan => point.slice(0, standing.best.plan.length);
  const cutoff = (): number => (master.offset - standing.target()) / frame.unit;
  const hearBound = (cost: number): void => standing.tighten(master.offset - frame.unit * cost);
  const isStale = (): boolean => standing.frame.unit * FINER < frame.unit;
  const isOver = (): boolean => isStale() || standing.isClosed();

  const root = await cutRoot(master, { cutoff, hearBound, tolerance }, run);
  const rounded = root.point && roundOpenings(coverage.limits, planAt(root.point));
  if (rounded) standing.offer(await exchangeSites(coverage, valued(coverage, rounded), run));
  if (isOver()) return isStale();

  const solver = await run.open(master.program, { repeated: true, hasScaledCosts: true });
  solver.addRows(root.cuts);
  const known = new Set<string>();
  function newCuts(point: Float64Array): Row[] {
    const plan = planAt(point);
    const name = plan.join("");
    return master.cutsAt(plan).filter((cut, index) => {
      const key = `${index} ${name}`;
      return excessOf(cut, point) > tolerance && !known.has(key) && known.add(key);
    });
  }
  await runCutLoop<Float64Array[], Row>(run, {
    async solveMaster() {
      const points: Float64Array[] = [];
      const asked = cutoff();
      const { status, bound } = await solver.solve({
        cutoff: asked,
        onPoint(point) {
          points.push(point);
          standing.offer(valued(coverage, planAt(point)));
        },
        shouldStop(cost) {
          hearBound(Math.min(cost, asked));
          return isOver();
        },
      });
      if (!isStale()) hearBound(bound);
      return status === "stopped" || points.length === 0
        ? { status: "undecided" }
        : { status: "optimal", proposal: points, bound };
    },
    isClosedBy: isOver,
    async separate(points) {
      const last = planAt(points[points.length - 1]);
      standing.offer(await exchangeSites(coverage, valued(coverage, last), run));
      const cuts = points.flatMap(newCuts);
      // If only the engine's tolerances overrate the plan, it is ruled out, since its true value is known.
      return { cuts: cuts.length > 0 ? cuts : [without(last)], complete: false };
    },
    addCuts(cuts) {
      solver.addRows(cuts);
      return isOver() ? 0 : cuts.length;
    },
  });
  solver.close();
  return isStale();
}

/** `screen` may narrow the problem first, or even solve it. It rests on merging, and is left out without. */
export function exactMethod(
  summary: string,
  formulate: Formulation,
  screen?: (standing: Standing) => Promise<void>,
): Method<CoveringProblem, CoveringDetails> {
  return {
    summary,
    solve: (problem, context) =>
      startGreedily(problem, context, async (coverage, greedy) => {
        const { run } = context;
        const standing = new Standing(problem, coverage, context, greedy);
        standing.offer(await exchangeSites(coverage, greedy, run));
        if (problem.merge) await screen?.(standing);
        let goesOn = true;
        while (goesOn && !standing.isOver()) {
          goesOn = await searchMaster(formulate(standing.coverage, standing.frame, standing.best.plan), standing);
        }
        return { ...standing.findings(closeIdleSites(coverage, standing.best)), unfinished: !standing.isClosed() };
      }),
  };
}
