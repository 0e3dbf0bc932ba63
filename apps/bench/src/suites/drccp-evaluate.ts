import type { AnyProblem } from "@io/catalog";
import { count } from "@io/core-lp/kit";
import { transport } from "../instances/transport";
import { type Measured, measure } from "../measure";
import { againstTarget, median, rounded, type Settings, type Suite } from "../suite";

const SIZE = { factories: 5, centers: 50 };
const MARGIN = 1.25;
const RADIUS = 0.001;
const AGREEMENT = 1e-7;

/** A plan that ships each center a quarter more than its mean demand. */
function instance(samples: number, seed: number, hasBox = false): AnyProblem {
  const { centers, samples: rows } = transport({ ...SIZE, samples, seed });
  const decision = Object.fromEntries(
    centers.flatMap(({ shipments, mean }) => shipments.map((name) => [name, (MARGIN * mean) / shipments.length])),
  );
  const bounds = Object.fromEntries(centers.map(({ demand, mean }) => [demand, [0.7 * mean, 1.3 * mean]]));
  return {
    problem: "drccp/evaluate",
    decision,
    chance: [{ constraints: centers.map(({ row }) => row), risk: 0.1 }],
    samples: rows,
    ambiguity: {
      type: "wasserstein",
      radius: RADIUS,
      norm: "l2",
      ...(hasBox && { support: { bounds } }),
    },
  };
}

async function evaluate(problem: AnyProblem, method: string, { log }: Settings): Promise<Measured<"evaluate">> {
  const measured = await measure("evaluate", { problem: { ...problem, method } });
  log(`${method}: ${measured.violation} in ${rounded(measured.seconds)} s`);
  return measured;
}

export const drccpEvaluateSuite: Suite = {
  name: "drccp-evaluate",
  summary: "Judging a transport plan on many samples, by sorting and by an LP.",
  async run(settings) {
    const [many, few, seeds] = settings.full ? [100_000, 1000, [1, 2, 3]] : [2000, 100, [1]];
    const runs = [];
    for (const seed of seeds) {
      const free = instance(many, seed);
      runs.push({
        seed,
        greedy: await evaluate(free, "greedy", settings),
        byLp: await evaluate(free, "transport-lp", settings),
        boxed: await evaluate(instance(few, seed, true), "greedy", settings),
      });
    }
    const slowest = Math.max(...runs.map(({ greedy }) => greedy.seconds));
    const slowestBoxed = Math.max(...runs.map(({ boxed }) => boxed.seconds));
    const ratio = median(runs.map(({ greedy, byLp }) => byLp.seconds / greedy.seconds));
    return {
      tables: [
        {
          title: `50 centers, a plan 25% above mean demand, radius ${RADIUS}; times leave out reading`,
          columns: ["seed", "worst case", "greedy s", "transport-lp s", "greedy MB", "with a box s"],
          rows: runs.map(({ seed, greedy, byLp, boxed }) => [
            seed,
            ...[greedy.violation, greedy.seconds, byLp.seconds, greedy.peakMb, boxed.seconds].map(rounded),
          ]),
        },
      ],
      findings: [
        `${count(many, "sample")} take at most ${rounded(slowest)} s. ${againstTarget(slowest < 1, "under 1 s")}`,
        `\`greedy\` is ${rounded(ratio)} times as fast as \`transport-lp\`. ${againstTarget(ratio >= 10, "10")}`,
        `${count(few, "sample")} in a box take at most ${rounded(slowestBoxed)} s. ${againstTarget(slowestBoxed < 5, "under 5 s")}`,
      ],
      disagreements: runs
        .filter(({ greedy, byLp }) => !(Math.abs(greedy.violation - byLp.violation) <= AGREEMENT))
        .map(
          ({ seed, greedy, byLp }) => `seed ${seed}: greedy gives ${greedy.violation}, but the LP ${byLp.violation}`,
        ),
    };
  },
};
