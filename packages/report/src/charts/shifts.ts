import type { ShiftChart } from "@io/core-lp/kit";
import { dot, link, ruleY } from "@observablehq/plot";
import { domainOf, fits, showNumber } from "./axes";
import type { Drawing } from "./drawing";
import { drawRows, MOST_ROWS, omittedRows } from "./rows";

/** A narrower chart has room only for the new values. */
const WIDTH_FOR_BOTH = 480;
const MOST_DIGITS = 9;

export function shiftDrawing({ axis, names, rows: all }: ShiftChart): Drawing | undefined {
  const placed = all.filter(({ from, to }) => fits(axis, from) && fits(axis, to));
  const rows = placed.slice(0, MOST_ROWS).map((row, y) => ({ ...row, y }));
  if (rows.length === 0) return undefined;
  const [before, after] = ["var(--given)", "var(--answer)"];
  /** With the fewest digits that show the change. */
  function describe(from: number, to: number, width: number, digits = 4): string {
    const [old, current] = [showNumber(from, axis, digits), showNumber(to, axis, digits)];
    if (old === current) return from === to || digits === MOST_DIGITS ? current : describe(from, to, width, digits + 1);
    return width < WIDTH_FOR_BOTH ? current : `${old} → ${current}`;
  }
  return {
    legend: [
      { name: names[0], color: before, swatch: "dot" },
      { name: names[1], color: after, swatch: "dot" },
    ],
    omission: omittedRows(placed.length),
    draw: (canvas) =>
      drawRows(canvas, {
        labels: rows.map(({ label }) => label),
        axis,
        domain: domainOf(
          axis,
          rows.flatMap(({ from, to }) => [from, to]),
          0.05,
        ),
        rowHeight: 26,
        figures: rows.map(({ from, to, y }) => ({ y, text: describe(from, to, canvas.width) })),
        marks: [
          ruleY(rows, { y: "y", stroke: "var(--line)" }),
          link(rows, { x1: "from", x2: "to", y: "y", stroke: after, strokeWidth: 4, strokeOpacity: 0.4 }),
          dot(rows, { x: "from", y: "y", r: 6, fill: before }),
          dot(rows, { x: "to", y: "y", r: 4.5, fill: after }),
        ],
      }),
  };
}
