import { count } from "@io/core-lp/kit";
import {
  answerCell,
  contradictions,
  type Instance,
  isSolved,
  type Pair,
  pairTable,
  type Solve,
  solveInstance,
  timeCell,
} from "../compare";
import { publicTarget, randomTarget } from "../instances/optimal-value";
import { readPublicModel } from "../instances/public";
import { geometricMean, joinReports, judged, type Part, rounded, type Settings, type Suite } from "../suite";

const TARGET = { overCornerFirst: 5, overBigM: 10, seconds: 60, publicSeconds: 30, megabytes: 1000 };

/** A baseline is stopped here, long after the ratio is shown. */
const BASELINE_SECONDS = 5;

/** For sizes that have no target, and show where the tree ends. */
const TALL_SECONDS = 15;

type Shape = readonly [columns: number, rows: number];

async function draw(shapes: readonly Shape[], place: "above" | "inside" | "below", full: boolean): Promise<Instance[]> {
  const instances: Instance[] = [];
  for (const shape of shapes)
    for (const seed of full ? [1, 2, 3] : [1]) instances.push(await randomTarget(shape, place, seed));
  return instances;
}

interface Race {
  readonly title: string;
  readonly methods: readonly [ours: string, baseline: string];
  readonly times: number;
}

async function race(
  instances: readonly Instance[],
  { title, methods, times }: Race,
  settings: Settings,
): Promise<Part> {
  const pairs: Pair[] = [];
  for (const instance of instances) {
    const solve = (method: string): Promise<Solve> =>
      solveInstance(instance, { method, timeLimit: BASELINE_SECONDS }, settings, { isWarm: settings.full });
    pairs.push({ name: instance.name, ours: await solve(methods[0]), baseline: await solve(methods[1]) });
  }
  const ratio = geometricMean(pairs.map(({ ours, baseline }) => baseline.seconds / ours.seconds));
  const isMet = ratio >= times && pairs.every(({ ours }) => isSolved(ours) && ours.peakMb <= TARGET.megabytes);
  const least = pairs.every(({ baseline }) => isSolved(baseline)) ? "" : "at least ";
  const table = pairTable(title, pairs);
  return {
    table: {
      ...table,
      columns: table.columns.map((column) => column.replace("default", methods[0]).replace("baseline", methods[1])),
    },
    findings: [
      `Over ${count(pairs.length, "instance")}, \`${methods[0]}\` is ${least}${rounded(ratio)} times as fast as \`${methods[1]}\`.${judged(settings, isMet, `${times} times`)}`,
    ],
    disagreements: pairs.flatMap(({ name, ours, baseline }) => contradictions(name, [ours, baseline])),
  };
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
    const reachable: Race = {
      title: "Reachable targets",
      methods: ["alternating", "corner-first"],
      times: TARGET.overCornerFirst,
    };
    const low: Race = { title: "Targets below the interval", methods: ["global", "big-m"], times: TARGET.overBigM };
    const large = [...(await draw(wide, "below", full)), ...(await draw(full ? [square] : [], "above", full))];
    return joinReports([
      await race(await draw([square], "inside", full), reachable, settings),
      await race(await draw(flat, "below", full), low, settings),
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
