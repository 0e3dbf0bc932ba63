import type { Chart, Vector } from "@io/core-lp";
import { type Layer, largestFirst, type PlaneChart, type Point, type Series } from "@io/core-lp/kit";

/** An observed decision, and what the answer makes of it. */
export interface Sighting {
  readonly label: string;
  readonly series: Series;
}

/** More observations than this are dots in the table's order, in place of bars. */
const MOST_BARS = 30;

const isAlert = ({ series }: Sighting): boolean => series.tone === "alert";

/** The sightings of each series, with alerts last, so that they lie on top. */
function bySeries<Each extends Sighting>(all: readonly Each[]): [Series, Each[]][] {
  const kinds = [...new Set(all.map(({ series }) => series))];
  return kinds
    .sort((left, right) => Number(left.tone === "alert") - Number(right.tone === "alert"))
    .map((kind) => [kind, all.filter(({ series }) => series === kind)]);
}

/** How far each observation is from what the answer predicts. One whose `amount` is `null` is left out. */
export function missChart(
  title: string,
  axis: PlaneChart["y"],
  all: readonly (Sighting & { readonly amount: number | null })[],
  rules: readonly (Series & { readonly value: number })[] = [],
): Chart {
  const measured = all.flatMap(({ amount, ...rest }, row) => (amount === null ? [] : [{ ...rest, amount, row }]));
  const groups = bySeries(measured);
  if (measured.length <= MOST_BARS) {
    const rows = largestFirst(measured, ({ amount }) => amount);
    const series = groups.map(([kind]) => ({
      ...kind,
      values: rows.map((row) => (row.series === kind ? row.amount : null)),
    }));
    const labels = rows.map(({ label }) => label);
    return { type: "bars", title, axis, labels, series, stacked: series.length > 1, rules };
  }
  const dots = groups.map(([kind, own]): Layer => {
    const ranked = own.toSorted((left, right) => right.amount - left.amount);
    const isNamed = (rank: number): boolean =>
      rank < MOST_NAMED && ranked[rank].amount > 0 && kind === groups.at(-1)?.[0];
    const points = ranked.map(({ row, amount, label }, rank) => ({
      x: row + 1,
      y: amount,
      ...(isNamed(rank) && { label }),
    }));
    return { ...kind, mark: "dots", points };
  });
  const lines = rules.map((rule): Layer => ({ ...rule, mark: "rule", on: "y" }));
  return {
    type: "plane",
    title,
    x: { label: "Row of the table", scale: "whole" },
    y: axis,
    layers: [...dots, ...lines],
  };
}

/** How many of the farthest dots have a label. */
const MOST_NAMED = 5;
/** With more observations, arrows would hide the dots. */
const MOST_ARROWS = 100;

/** Observations in two coordinates, with arrows to their fitted points. In any other number there is no chart. */
export function scatterCharts(
  title: string,
  names: readonly string[],
  all: readonly (Sighting & { readonly observed: Readonly<Record<string, unknown>>; readonly fitted?: Vector })[],
  fittedName: string,
): PlaneChart[] {
  if (names.length !== 2) return [];
  const [across, up] = names;
  const at = (values: Readonly<Record<string, unknown>>): Point => ({
    x: Number(values[across]),
    y: Number(values[up]),
  });
  const pairs = all.flatMap(({ observed, fitted }) => (fitted ? [[at(observed), at(fitted)]] : []));
  const moves = pairs.length > MOST_ARROWS ? [] : pairs.filter(([from, to]) => from.x !== to.x || from.y !== to.y);
  const targets = new Map(pairs.map(([, to]) => [`${to.x} ${to.y}`, to]));
  const fit = { name: fittedName, tone: "answer" } as const;
  const dots = bySeries(all).map(([kind, own]): Layer => {
    const points = own.map((each) => ({
      ...at(each.observed),
      ...(isAlert(each) && own.length <= MOST_BARS && { label: each.label }),
    }));
    return { ...kind, mark: "dots", points };
  });
  const layers: Layer[] = [
    ...dots,
    { ...fit, mark: "dots", points: [...targets.values()] },
    { ...fit, mark: "arrows", points: moves.flat() },
  ];
  return [{ type: "plane", title, x: { label: across }, y: { label: up }, layers }];
}
