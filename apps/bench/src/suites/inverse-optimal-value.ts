import { count } from "@io/core-lp/kit";
import { answerCell, type Instance, isSolved, type Solve, solveInstance, timeCell } from "../compare";
import { duel } from "../duel";
import { publicTarget, randomTarget } from "../instances/optimal-value";
import { readPublicModel } from "../instances/public";
import { joinReports, judged, type Part, rounded, type Settings, type Suite } from "../suite";

const TARGET = { overCornerFirst: 5, overBigM: 10, seconds: 60, publicSeconds: 30, megabytes: 1000 };

/** For sizes that have no target, and show where the tree ends. */
const TALL_SECONDS = 15;

type Shape = readonly [columns: number, rows: number];

async function draw(shapes: readonly Shape[], place: "above" | "inside" | "below", full: boolean): Promise<Instance[]> {
  const instances: Instance[] = [];
  for (const shape of shapes)
    for (const seed of full ? [1, 2, 3] : [1]) instances.push(await randomTarget(shape, place, seed));
  return instances;
}

/** Each instance under each method, which has to prove its answer within `seconds`. */
async function sizes(
  instances: readonly Instance[],
  methods: readonly string[],
  seconds: number,
  settings: Settings,
): Promise<Part> {
  const runs: (Solve & { readonly name: string })[] = [];
  for (const instance of instances)
    for (const method of methods)
      runs.push({ name: instance.name, ...(await solveInstance(instance, { method, timeLimit: seconds }, settings)) });
  const [slowest, peak] = [Math.max(...runs.map((run) => run.seconds)), Math.max(...runs.map((run) => run.peakMb))];
  const isMet = runs.every(isSolved) && slowest <= seconds && peak <= TARGET.megabytes;
  const rows = runs.map((run) => [
    run.name,
    run.method,
    answerCell(run),
    timeCell(run),
    run.solverCalls,
    Math.round(run.peakMb),
  ]);
  return {
    table: { title: "Size", columns: ["instance", "method", "distance", "s", "calls", "MB"], rows },
    findings: [
      `${runs.filter(isSolved).length} of ${count(runs.length, "run")} end in a proof, within ${rounded(slowest)} s and ${Math.round(peak)} MB.${judged(settings, isMet, `all, within ${seconds} s and ${TARGET.megabytes} MB`)}`,
    ],
    disagreements: [],
  };
}

const generatedSuite: Suite = {
  name: "inverse-optimal-value",
  summary: "Alternating against corner-first on reachable targets, global against big-m below them, and sizes.",
  async run(settings) {
    const { full } = settings;
    const square: Shape = full ? [100, 100] : [15, 15];
    const flat = (full ? [12, 16, 20] : [6]).map((columns): Shape => [columns, 4]);
    const wide: Shape[] = full
      ? [
          [28, 4],
          [20, 8],
        ]
      : [[10, 4]];
    const reachable = { method: "alternating", baseline: "corner-first", target: TARGET.overCornerFirst };
    const low = { method: "global", baseline: "big-m", target: TARGET.overBigM };
    const large = [...(await draw(wide, "below", full)), ...(await draw(full ? [square] : [], "above", full))];
    return joinReports([
      await duel(
        { title: "Reachable targets", instances: await draw([square], "inside", full), ...reachable },
        settings,
      ),
      await duel({ title: "Targets below the interval", instances: await draw(flat, "below", full), ...low }, settings),
      await sizes(large, ["global"], TARGET.seconds, settings),
      ...(full
        ? [await sizes(await draw([[28, 16]], "below", full), ["global"], TALL_SECONDS, { ...settings, full: false })]
        : []),
    ]);
  },
};

const publicSuite: Suite = {
  name: "inverse-optimal-value-public",
  summary: "A NETLIB model with its own optimum as the target, which global sees at once, and with targets beside it.",
  needsData: true,
  async run(settings) {
    const name = settings.full ? "25fv47" : "afiro";
    const model = await readPublicModel(name, settings.data);
    const instances: Instance[] = [];
    for (const multiple of settings.full ? [1, 0.5, 2] : [1]) instances.push(await publicTarget(name, model, multiple));
    return joinReports([await sizes(instances, ["global", "alternating"], TARGET.publicSeconds, settings)]);
  },
};

export const inverseOptimalValueSuites = [generatedSuite, publicSuite];
