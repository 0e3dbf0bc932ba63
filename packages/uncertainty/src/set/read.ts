import { badInput, count, formatNumber, keyPath, namesIn, ProgramBuilder, quote, unsupported } from "@io/core-lp/kit";
import { readExpectations } from "../conditions";
import { distinctSamples, PointIndex, tableOf } from "../distinct";
import { columnsOf, type Points, pointAt, readSamples, type SampleRecord, type Samples } from "../samples";
import { namesInSupport, readSupport, type Support } from "../support";
import { readRegimes } from "./regimes";
import type { GivenSet } from "./schema";
import { type AmbiguitySet, type Ball, isPinned } from "./set";

const KEY = "ambiguity";
const SUPPORT = keyPath(KEY, "support");

/** The keys of a problem that say what is uncertain. */
export interface GivenUncertainty {
  readonly samples?: readonly SampleRecord[];
  readonly ambiguity: GivenSet;
}

const supportOf = (given: GivenSet): Extract<GivenSet, { type: "moment" }>["support"] =>
  given.type === "empirical" ? undefined : given.support;

/** Every name that could be a parameter. */
export function offeredParameters({ samples, ambiguity }: GivenUncertainty): string[] {
  const support = supportOf(ambiguity);
  return [
    ...new Set([
      ...(samples ? columnsOf(samples, "samples") : []),
      ...(support?.bounds?.keys() ?? []),
      ...(support?.scenarios ? columnsOf(support.scenarios, keyPath(SUPPORT, "scenarios")) : []),
      ...(ambiguity.type === "moment" ? (ambiguity.mean?.keys() ?? []) : []),
    ]),
  ];
}

/**
 * The parameters: the offered names that the models use or the set speaks of. A column of both the samples and the
 * scenarios of a ball is one too, since it counts toward their distance.
 */
export function findParameters(given: GivenUncertainty, used: Iterable<string>): string[] {
  const { samples, ambiguity } = given;
  const support = supportOf(ambiguity);
  const named = new Set([...used, ...namesInSupport(support ?? {})]);
  const note = (names: Iterable<string> = []): void => {
    for (const name of names) named.add(name);
  };
  if (ambiguity.type !== "empirical") note(ambiguity.expectations?.flatMap(namesIn));
  if (ambiguity.type === "moment") {
    const { mean, variance, covariance, meanAbsoluteDeviation: deviation } = ambiguity;
    for (const byName of [mean, variance, covariance, ...(covariance?.values() ?? [])]) note(byName?.keys());
    if (deviation !== "samples") note(deviation?.keys());
  }
  if (ambiguity.type === "wasserstein" && samples && support?.scenarios) {
    const [sample, scenario] = [samples[0], support.scenarios[0]];
    const isShared = (name: string): boolean => [sample, scenario].every((row) => typeof row[name] === "number");
    note(offeredParameters(given).filter((name) => name !== "id" && isShared(name)));
  }
  return offeredParameters(given).filter((name) => named.has(name));
}

function anywhere(names: readonly string[]): Support {
  const builder = new ProgramBuilder();
  for (const _ of names) builder.addColumn({ lower: -Infinity });
  return { type: "convex", region: builder.build(), rowTexts: [], curved: [] };
}

/** The same set on these points, among which are a ball's samples. */
export function onPoints(set: AmbiguitySet, points: Points): AmbiguitySet {
  const index = PointIndex.of(points);
  const { ball } = set;
  const homes = ball?.samples.rows.map((_, source) => index.add(pointAt(ball.samples, source)));
  return {
    ...set,
    support: { type: "finite", scenarios: tableOf(set.names, index.points) },
    ball: ball && { ...ball, homes },
  };
}

/**
 * Reads the set over the parameters `names`, as it is written: nothing is solved, so it may still be empty. The
 * empirical distribution has its samples as its support.
 */
export async function readAmbiguitySet(given: GivenUncertainty, names: readonly string[]): Promise<AmbiguitySet> {
  const { ambiguity } = given;
  const samples = given.samples && readSamples(given.samples, names, "samples");
  const written = supportOf(ambiguity);
  // Only a ball's samples join its scenarios.
  const inside = samples && (ambiguity.type !== "moment" || !written?.scenarios) ? samples : tableOf(names, []);
  const support = (written && (await readSupport(written, inside, SUPPORT))) ?? anywhere(names);
  if (support.type === "convex" && support.curved.length > 0) {
    throw unsupported(`${quote(support.curved[0].text)} is not linear; a support takes only linear constraints here`, {
      key: SUPPORT,
    });
  }
  const placed = (set: AmbiguitySet): AmbiguitySet =>
    support.type === "finite" ? onPoints(set, support.scenarios) : set;
  if (ambiguity.type === "moment") {
    const regimes = await readRegimes(ambiguity, names, samples, KEY);
    return placed({ key: KEY, names, weights: Float64Array.of(1), support, regimes });
  }
  if (!samples) throw badInput(`this key is required, unless \`ambiguity\` has the type "moment"`, { key: "samples" });
  const set = await ballAround(samples, ambiguity, support);
  return ambiguity.type === "empirical" ? onPoints(set, samples) : placed(set);
}

/** The ball, or the empirical distribution, that the user gave, around these samples. */
export async function ballAround(
  samples: Samples,
  given: Exclude<GivenSet, { type: "moment" }>,
  support: Support,
): Promise<AmbiguitySet> {
  const { names } = samples;
  const { radius = 0, norm = "l1", order = 1, expectations = [] } = given.type === "empirical" ? {} : given;
  const ball: Ball = { samples: distinctSamples(samples), radius, norm, order };
  const conditions = await readExpectations(expectations, names, keyPath(KEY, "expectations"));
  return { key: KEY, names, weights: ball.samples.weights, ball, support, regimes: [{ conditions, start: [] }] };
}

/** Refuses a support in which some parameter lacks a bound. */
export function requireBounds({ support, names }: AmbiguitySet): void {
  if (support.type === "finite") return;
  const { lower, upper } = support.region;
  const open = names.find((_, parameter) => !Number.isFinite(upper[parameter] - lower[parameter]));
  if (open === undefined) return;
  throw unsupported(`${quote(open)} needs a finite lower and upper end in \`bounds\``, { key: SUPPORT });
}

/** What `io check` says of a set. */
export function describeSet(set: AmbiguitySet): string {
  const { ball, support, regimes } = set;
  if (isPinned(set)) return "none; the samples are trusted";
  const within =
    support.type === "finite" ? `on ${count(support.scenarios.count, "scenario")}` : "on a continuous support";
  if (!ball) {
    const parts = regimes.length > 1 ? ` in each of ${regimes.length} regimes` : "";
    return `moments with ${count(regimes[0].conditions.length, "condition")}${parts}, ${within}`;
  }
  const measure = ball.distances ? "by the given distances" : `in ${ball.norm}`;
  return `a Wasserstein ball of radius ${formatNumber(ball.radius)} ${measure}${ball.order === 1 ? "" : ` and order ${ball.order}`}, ${within}`;
}

/** Rows on which a plan is tried. They need no column for a parameter that the models do not use. */
export function readTestSamples(
  records: readonly SampleRecord[],
  names: readonly string[],
  used: ReadonlySet<string>,
): Samples {
  const missing = names.filter((name) => !used.has(name));
  const zeros = Object.fromEntries(missing.map((name) => [name, 0]));
  return readSamples(missing.length > 0 ? records.map((row) => ({ ...row, ...zeros })) : records, names, "testSamples");
}
