import type { Axis, Layer, PlaneChart, Point, Series } from "@io/core-lp/kit";
import { FAILURE, riskLine } from "../evaluate/failure-charts";
import type { Trial } from "./trials";

/** Radii that span more than this factor are drawn on a logarithmic axis. */
const WIDE_SPAN = 30;

const marked = (series: Series, points: readonly Point[]): Layer[] => [
  { ...series, mark: "line", points },
  { ...series, mark: "dots", points },
];

/** The failure rate and the objective against the radius. Nothing, if no radius gave plans. */
export function trialCharts(
  blocks: readonly { readonly name?: string | number; readonly risk: number }[],
  trials: readonly Trial[],
  chosen: number | null,
): PlaneChart[] {
  const tried = trials
    .flatMap(({ radius, violations, meanObjective }) =>
      violations && meanObjective !== null ? [{ radius, violations, meanObjective }] : [],
    )
    .sort((left, right) => left.radius - right.radius);
  if (tried.length === 0) return [];
  const [least, greatest] = [tried[0].radius, tried[tried.length - 1].radius];
  const x: Axis = least > 0 && greatest > WIDE_SPAN * least ? { label: "Radius", scale: "log" } : { label: "Radius" };
  const choice: Layer[] =
    chosen === null ? [] : [{ name: "Radius used", tone: "given", mark: "rule", on: "x", value: chosen }];
  const missing = tried.length < trials.length ? " A radius at which some fold gave no plan is left out." : "";
  const sharesRisk = blocks.every(({ risk }) => risk === blocks[0].risk);
  const failures = blocks.flatMap(({ name, risk }, block): Layer[] => {
    const series: Series =
      blocks.length > 1
        ? { name: String(name ?? `block ${block + 1}`) }
        : { name: "Failed when held out", tone: "alert" };
    const points = tried.map(({ radius, violations }) => ({ x: radius, y: violations[block] }));
    return [
      ...marked(series, points),
      ...(sharesRisk ? [] : [{ ...series, mark: "rule", on: "y", value: risk } as const]),
    ];
  });
  const objectives = tried.map(({ radius, meanObjective }) => ({ x: radius, y: meanObjective }));
  return [
    {
      type: "plane",
      title: "Failure rate against the radius",
      note: `Each sample was tried on a plan made without it.${sharesRisk ? "" : " A level dashed line is a block's risk."}${missing}`,
      x,
      y: FAILURE,
      layers: [...choice, ...(sharesRisk ? [riskLine(blocks[0].risk)] : []), ...failures],
    },
    {
      type: "plane",
      title: "Objective against the radius",
      x,
      y: { label: "Objective" },
      layers: [...choice, ...marked({ name: "Mean over the folds", tone: "answer" }, objectives)],
    },
  ];
}
