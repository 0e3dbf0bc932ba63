import { groupBy } from "@io/core-lp/kit";
import { svgElement } from "./drawing";

/** More dots or lines than this are a crowd. An element for each would make the page slow, so they share a few paths. */
export const CROWD = 600;

/** A line in pixels, or a dot if its ends meet. */
export interface Stroke {
  readonly x1: number;
  readonly y1: number;
  readonly x2: number;
  readonly y2: number;
  readonly width: number;
}

const toHalf = (pixels: number): number => Math.round(2 * pixels) / 2;

/** One path for each thickness, in which strokes that cover the same pixels stand once. */
export function drawCrowd(document: Document, strokes: readonly Stroke[], color: string, opacity: number): SVGElement {
  const look = { fill: "none", stroke: color, "stroke-opacity": opacity, "stroke-linecap": "round" };
  const group = svgElement(document, "g", look);
  for (const [width, alike] of groupBy(strokes, (stroke) => Math.max(0.5, toHalf(stroke.width)))) {
    const moves = alike.map(
      ({ x1, y1, x2, y2 }) => `M${toHalf(x1)} ${toHalf(y1)}l${toHalf(x2 - x1)} ${toHalf(y2 - y1)}`,
    );
    group.append(svgElement(document, "path", { "stroke-width": width, d: [...new Set(moves)].join("") }));
  }
  return group;
}

export const dotStroke = (x: number, y: number, radius: number): Stroke => ({
  x1: x,
  y1: y,
  x2: x,
  y2: y,
  width: 2 * radius,
});
