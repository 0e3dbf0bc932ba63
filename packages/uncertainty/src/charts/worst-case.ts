import type { Chart } from "@io/core-lp";
import { agrees, type BarChart, count, quote, tidy } from "@io/core-lp/kit";
import { lineChart, planeChart } from "./places";
import { type GivenScene, readScene, type Scene, type Summary, summarize } from "./scene";

/** A shift of less than this share of the axis cannot be seen, and is drawn by itself. */
const LEAST_SEEN = 0.05;

function scenarioChart(atoms: GivenScene["atoms"], subject: string): BarChart {
  const totals = new Map<string, number>();
  for (const { scenario = "", probability } of atoms) totals.set(scenario, (totals.get(scenario) ?? 0) + probability);
  const ranked = [...totals].sort((left, right) => right[1] - left[1]);
  return {
    type: "bars",
    title: `The scenarios in ${subject}`,
    axis: { label: "Probability", scale: "share" },
    labels: ranked.map(([scenario]) => scenario),
    series: [{ name: "Worst case", tone: "alert", values: ranked.map(([, total]) => tidy(total)) }],
  };
}

/** Nothing, if the atoms keep the samples' means. */
function meanCharts({ names, samples }: Scene, summaries: readonly Summary[], subject: string): Chart[] {
  if (!samples) {
    const series = [{ name: "Mean", tone: "alert", values: summaries.map(({ after }) => tidy(after)) }] as const;
    const ranges = { name: "Least to greatest", spans: summaries.map(({ range }) => range) };
    const labels = summaries.map(({ parameter }) => names[parameter]);
    return [{ type: "bars", title: `The parameters in ${subject}`, axis: { label: "Value" }, labels, series, ranges }];
  }
  const rows = summaries
    .map(({ parameter, before = 0, after }) => ({ label: names[parameter], from: tidy(before), to: tidy(after) }))
    .sort((left, right) => Math.abs(right.to - right.from) - Math.abs(left.to - left.from));
  if (rows.every(({ from, to }) => agrees(from, to))) return [];
  const title = `How ${subject} shifts the means`;
  const spread = rows.reduce((most, { from }) => Math.max(most, Math.abs(from - rows[0].from)), 0);
  if (Math.abs(rows[0].to - rows[0].from) >= LEAST_SEEN * spread) {
    return [{ type: "shifts", title, axis: { label: "Mean" }, names: ["Samples", "Worst case"], rows }];
  }
  const series = [{ name: "Change", tone: "alert", values: rows.map(({ from, to }) => tidy(to - from)) }] as const;
  return [
    { type: "bars", title, axis: { label: "Change of the mean" }, labels: rows.map(({ label }) => label), series },
  ];
}

function whyChosen({ names, hasSources }: Scene, [first, second]: readonly Summary[]): string {
  const all = `Of ${count(names.length, "parameter")}`;
  if (first.movement === 0) return `${all}, these two range widest.`;
  if (!hasSources) return `${all}, these two vary most.`;
  return second.movement === 0
    ? `${all}, only ${quote(names[first.parameter])} moves.`
    : `${all}, these two move most.`;
}

/**
 * The samples beside a worst distribution, the most telling picture first. One parameter gives stems, and two give dots
 * with their moves. More give the plane of the two that move most, and the means of all. Named scenarios give bars.
 */
export function worstCaseCharts(given: GivenScene): Chart[] {
  const { atoms, subject = "the worst case", staying } = given;
  if (atoms[0]?.scenario !== undefined) return [scenarioChart(atoms, subject)];
  const scene = readScene(given);
  const { names, samples, moved } = scene;
  if (names.length === 0 || (!samples && moved.length === 0)) return [];
  const alone = moved.length === 0 ? "The samples" : `Where ${subject} lies`;
  const title = samples && moved.length > 0 ? `The samples beside ${subject}` : alone;
  if (names.length === 1) return [lineChart(scene, title, staying)];
  if (names.length === 2) return [planeChart(scene, { across: 0, up: 1 }, title, staying)];
  const summaries = summarize(scene);
  const chosen = summaries.slice(0, 2);
  const [across, up] = chosen.map(({ parameter }) => parameter).sort((left, right) => left - right);
  const [plane, means] = [
    planeChart(scene, { across, up, why: whyChosen(scene, chosen) }, title, staying),
    meanCharts(scene, summaries, subject),
  ];
  // A plane says little if it misses most of the movement, or has only four places.
  const movementOf = (some: readonly Summary[]): number => some.reduce((sum, { movement }) => sum + movement, 0);
  const isPoor = 2 * movementOf(chosen) < movementOf(summaries) || chosen.every(({ isSwitch }) => isSwitch);
  return isPoor ? [...means, plane] : [plane, ...means];
}
