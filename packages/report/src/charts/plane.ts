import { groupBy, type Layer, type PlaneChart, type Point } from "@io/core-lp/kit";
import { arrow, dot, line, type Markish, type RenderFunction, ruleX, ruleY } from "@observablehq/plot";
import { printable } from "../layout";
import { domainOf, fits, flatRulerOf, rulerOf, showNumber } from "./axes";
import { CROWD, dotStroke, drawCrowd } from "./crowds";
import { colorsOf, type Drawing, extentOf, heaviestOf, type LegendEntry, plotOn } from "./drawing";
import { drawLabels, type Spot, spotsAlong, textWidth } from "./labels";

type Domains = Readonly<Record<"x" | "y", readonly [number, number]>>;

const SWATCHES: Readonly<Record<Layer["mark"], LegendEntry["swatch"]>> = {
  dots: "dot",
  stems: "dot",
  line: "line",
  steps: "line",
  arrows: "line",
  rule: "dashes",
};

const pointsOf = (layer: Layer): readonly Point[] => ("points" in layer ? layer.points : []);

/** The layers without what has no place on the axes. */
function placedLayers({ x, y, layers }: PlaneChart): Layer[] {
  const isPlaced = (point: Point): boolean => fits(x, point.x) && fits(y, point.y);
  return layers.flatMap((layer): Layer[] => {
    if (!("points" in layer)) return fits(layer.on === "x" ? x : y, layer.value) ? [layer] : [];
    const hasPartner = (index: number): boolean => layer.mark !== "arrows" || isPlaced(layer.points[index ^ 1]);
    const points = layer.points.filter((point, index) => isPlaced(point) && hasPartner(index));
    return points.length > 0 ? [{ ...layer, points }] : [];
  });
}

function valuesOn(on: "x" | "y", layer: Layer): number[] {
  if ("points" in layer)
    return [...layer.points.map((point) => point[on]), ...(layer.mark === "stems" && on === "y" ? [0] : [])];
  return layer.on === on ? [layer.value] : [];
}

interface Look {
  readonly color: string;
  readonly domains: Domains;
  radiusOf(point: Point): number;
  describe(point: Point): string;
}

function dots(points: readonly Point[], { color, radiusOf, describe }: Look): Markish {
  if (points.length <= CROWD) {
    return dot(points, {
      x: "x",
      y: "y",
      r: radiusOf,
      fill: color,
      fillOpacity: 0.8,
      stroke: "var(--page)",
      strokeWidth: 0.75,
      title: describe,
    });
  }
  const crowd: RenderFunction = (_, { x, y }, _values, _size, { document }) =>
    drawCrowd(
      document,
      points.map((point) => dotStroke(x?.(point.x), y?.(point.y), radiusOf(point))),
      color,
      0.6,
    );
  return crowd;
}

function marksOf(layer: Layer, look: Look): Markish {
  const { color, domains } = look;
  const along = { x: "x", y: "y", stroke: color, strokeWidth: 2 };
  switch (layer.mark) {
    case "dots":
      return dots(layer.points, look);
    case "stems":
      return [
        ruleX(layer.points.slice(0, CROWD), {
          x: "x",
          y1: Math.max(domains.y[0], 0),
          y2: "y",
          stroke: color,
          strokeWidth: 2,
        }),
        dots(layer.points, look),
      ];
    case "line":
      return line(layer.points, along);
    case "steps":
      return line(layer.points, { ...along, curve: "step-after" });
    case "arrows": {
      const ends = layer.points.slice(0, 2 * CROWD);
      const pairs = ends.flatMap(({ x, y }, index) =>
        index % 2 === 0 ? [] : [{ ...ends[index - 1], toX: x, toY: y, inset: Math.round(look.radiusOf(ends[index])) }],
      );
      // A head stops at the rim of the dot that it points to.
      return [...groupBy(pairs, ({ inset }) => inset)].map(([insetEnd, alike]) =>
        arrow(alike, { x1: "x", y1: "y", x2: "toX", y2: "toY", stroke: color, headLength: 7, insetEnd }),
      );
    }
    case "rule":
      return (layer.on === "x" ? ruleX : ruleY)([layer.value], {
        stroke: color,
        strokeWidth: 1.5,
        strokeDasharray: "5 4",
      });
  }
}

function labelMark(layers: readonly Layer[], radiusOf: Look["radiusOf"]): RenderFunction {
  return (_, { x, y }, _values, { width, height, marginLeft, marginTop, marginBottom }, { document }) => {
    const inPixels = (layer: Layer): Spot[] =>
      pointsOf(layer)
        .slice(0, CROWD)
        .map((point) => ({ ...point, x: x?.(point.x), y: y?.(point.y), radius: radiusOf(point) }));
    const spots = layers
      .toReversed()
      .flatMap((layer) => inPixels(layer).filter(({ label }) => label || SWATCHES[layer.mark] === "dot"));
    const lines = layers.filter(({ mark }) => mark === "line").map(inPixels);
    const samples = lines.flatMap((corners) =>
      corners.slice(1).flatMap((corner, before) => spotsAlong(corners[before], corner)),
    );
    return drawLabels(document, spots, [marginLeft, marginTop - 8, width, height - marginBottom], samples);
  };
}

export function planeDrawing(chart: PlaneChart): Drawing | undefined {
  const layers = placedLayers(chart);
  const points = layers.flatMap(pointsOf);
  if (points.length === 0) return undefined;
  const domainOn = (on: "x" | "y"): [number, number] =>
    domainOf(
      chart[on],
      layers.flatMap((layer) => valuesOn(on, layer)),
      0.05,
    );
  const domains = { x: domainOn("x"), y: domainOn("y") };
  const colorOf = colorsOf(layers);
  const heaviest = heaviestOf(points);
  const usual = points.length > CROWD ? 1.75 : points.length > 100 ? 3 : 4.5;
  const radiusOf = ({ weight }: Point): number =>
    weight === undefined ? usual : Math.max(0.5 * usual, 2.4 * usual * Math.sqrt(Math.max(0, weight) / heaviest));
  const describe = ({ x, y, label }: Point): string =>
    printable(`${label ? `${label}: ` : ""}${showNumber(x, chart.x, 7)}, ${showNumber(y, chart.y, 7)}`);
  return {
    legend: [...groupBy(layers, ({ name }) => name)].map(([name, [{ mark }]]) => ({
      name,
      color: colorOf(name),
      swatch: SWATCHES[mark],
    })),
    draw(canvas) {
      const upright = rulerOf(chart.y, domains.y, 7);
      const marginLeft = extentOf([16, ...upright.texts.map(textWidth)])[1] + 10;
      return plotOn(canvas, {
        height: Math.min(360, Math.max(280, 0.45 * canvas.width)),
        marginLeft,
        marginRight: 16,
        marginTop: 28,
        marginBottom: 42,
        x: flatRulerOf(chart.x, domains.x, canvas.width - marginLeft),
        y: upright.options,
        r: { type: "identity" },
        marks: [
          ...layers.map((layer) => marksOf(layer, { color: colorOf(layer.name), domains, radiusOf, describe })),
          labelMark(layers, radiusOf),
        ],
      });
    },
  };
}
