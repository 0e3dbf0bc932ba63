import { groupBy, type NetworkChart, type NetworkNode, type Series } from "@io/core-lp/kit";
import { dot, type Markish } from "@observablehq/plot";
import { printable } from "../layout";
import { extentsOf } from "./arrange";
import { CROWD, dotStroke, drawCrowd } from "./crowds";
import { type Canvas, colorsOf, type Drawing, heaviestOf, type LegendEntry, plotOn } from "./drawing";
import { drawLabels, type Spot, spotsAlong } from "./labels";
import { curvesOf, linkMarks } from "./links";
import { heightsOf, type Placed, place } from "./places";

type NodeSpot = Spot & { readonly node: NetworkNode };

const MARGIN = 34;
/** With more nodes of a shape, or more links, their labels would hide the picture. */
const MOST_LABELED = 60;

const isSquare = ({ shape }: NetworkNode): boolean => shape === "square";

/** Fits the places into a width, and gives the height that this takes. */
function fit({ places, isMap }: Placed, width: number): { height: number; pixels: { x: number; y: number }[] } {
  const [[left, right], [bottom, top]] = extentsOf(places);
  const tallest = places.length > 30 ? 560 : 380;
  const [wide, tall] = [(width - 2 * MARGIN) / (right - left), (tallest - 2 * MARGIN) / (top - bottom)];
  const both = Number.isFinite(Math.min(wide, tall)) ? Math.min(wide, tall) : 1;
  // A diagram may be stretched a little to use the room.
  const [across, up] = isMap ? [both, both] : [Math.min(wide, 2 * both), Math.min(tall, 2 * both)];
  return {
    height: Math.ceil(up * (top - bottom)) + 2 * MARGIN,
    pixels: places.map(([x, y]) => ({ x: width / 2 + across * (x - (left + right) / 2), y: MARGIN + up * (top - y) })),
  };
}

function radiiOf(nodes: readonly NetworkNode[]): (node: NetworkNode) => number {
  const sizes = [nodes.filter((node) => !isSquare(node)), nodes.filter(isSquare)].map((alike) => ({
    usual: Math.max(1, Math.min(6.5, 60 / Math.sqrt(alike.length))),
    heaviest: heaviestOf(alike),
  }));
  return (node) => {
    const { usual, heaviest } = sizes[Number(isSquare(node))];
    return node.weight === undefined
      ? usual
      : usual * Math.max(0.5, 1.6 * Math.sqrt(Math.max(0, node.weight) / heaviest));
  };
}

/** The items of each series, from the bottom up. */
function inLayers<Item>(items: readonly Item[], nameOf: (item: Item) => string, series: readonly Series[]): Item[][] {
  const heightOf = heightsOf(series);
  const groups = [...groupBy(items, (item) => heightOf(nameOf(item)))];
  return groups.sort(([a], [b]) => a - b).map(([, own]) => own);
}

function nodeMark(spots: readonly NodeSpot[], color: string, isCrowd: boolean, document: Document): Markish {
  if (isCrowd)
    return () =>
      drawCrowd(
        document,
        spots.map(({ x, y, radius }) => dotStroke(x, y, radius)),
        color,
        0.8,
      );
  const symbol = isSquare(spots[0].node) ? "square" : "circle";
  const title = ({ node }: NodeSpot): string => printable(`${node.label}: ${node.series}`);
  const r = ({ radius }: NodeSpot): number => (symbol === "square" ? 1.2 : 1) * radius;
  return dot(spots, { x: "x", y: "y", r, symbol, fill: color, stroke: "var(--page)", title });
}

function draw(chart: NetworkChart, placed: Placed, { document, width }: Canvas): Element {
  const { series, directed = false } = chart;
  const { nodes, links } = placed;
  const colorOf = colorsOf(series);
  const { height, pixels } = fit(placed, width);
  const radiusOf = radiiOf(nodes);
  const spots = nodes.map((node, index): NodeSpot => ({ ...pixels[index], radius: radiusOf(node), node }));
  const curves = curvesOf(links, spots, directed);
  const [dots, squares] = [spots.filter(({ node }) => !isSquare(node)), spots.filter(({ node }) => isSquare(node))];

  const bySeries = (alike: readonly NodeSpot[]): NodeSpot[][] => inLayers(alike, ({ node }) => node.series, series);
  const named = [squares, dots].flatMap((alike) => {
    // Among too many nodes for labels, those of the topmost series still get them if they are few.
    const fromTop = bySeries(alike).toReversed();
    const few = alike.length <= MOST_LABELED ? fromTop.flat() : fromTop[0].length <= MOST_LABELED / 2 ? fromTop[0] : [];
    return few.map((spot) => ({ ...spot, label: spot.node.label }));
  });
  const layers = inLayers(curves, ({ link }) => link.series, series);
  const remarks = layers
    .toReversed()
    .flat()
    .filter(({ link }) => link.label);
  const labels: Spot[] = [
    ...named,
    ...(remarks.length > MOST_LABELED ? [] : remarks).map(({ link, middle }) => ({
      ...middle,
      radius: 0,
      label: link.label,
      isMinor: true,
    })),
  ];
  const lines =
    curves.length > CROWD / 2
      ? []
      : curves.flatMap(({ x1, y1, x2, y2, middle }) => [
          ...spotsAlong({ x: x1, y: y1 }, middle),
          ...spotsAlong(middle, { x: x2, y: y2 }),
        ]);

  const inPixels = { type: "identity", axis: null } as const;
  const how = { document, directed, isCrowd: links.length > CROWD };
  return plotOn(
    { document, width },
    {
      height,
      margin: 0,
      x: inPixels,
      y: inPixels,
      r: { type: "identity" },
      marks: [
        ...layers.map((own) => linkMarks(own, colorOf(own[0].link.series), how)),
        ...[dots, squares].flatMap((alike) =>
          bySeries(alike).map((own) => nodeMark(own, colorOf(own[0].node.series), alike.length > CROWD, document)),
        ),
        () => drawLabels(document, labels, [0, 0, width, height], lines),
      ],
    },
  );
}

export function networkDrawing(chart: NetworkChart): Drawing | undefined {
  if (chart.nodes.length === 0) return undefined;
  const placed = place(chart);
  const colorOf = colorsOf(chart.series);
  const swatches = new Map<string, LegendEntry["swatch"]>(placed.links.map(({ series }) => [series, "line"]));
  for (const node of placed.nodes)
    if (swatches.get(node.series) !== "square") swatches.set(node.series, isSquare(node) ? "square" : "dot");
  const entries = chart.series.flatMap(({ name }) => {
    const swatch = swatches.get(name);
    return swatch ? [{ name, color: colorOf(name), swatch }] : [];
  });
  return {
    legend: entries.sort((a, b) => Number(a.swatch === "line") - Number(b.swatch === "line")),
    omission: placed.omission,
    draw: (canvas) => draw(chart, placed, canvas),
  };
}
