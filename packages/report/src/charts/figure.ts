import type { Chart } from "@io/core-lp";
import { printable } from "../layout";
import { type Make, maker } from "../page/elements";
import { barDrawing } from "./bars";
import type { Drawing, LegendEntry } from "./drawing";
import { networkDrawing } from "./network";
import { planeDrawing } from "./plane";
import { shiftDrawing } from "./shifts";

const MOST_LEGEND_ENTRIES = 16;

function drawingOf(chart: Chart): Drawing | undefined {
  switch (chart.type) {
    case "bars":
      return barDrawing(chart);
    case "shifts":
      return shiftDrawing(chart);
    case "plane":
      return planeDrawing(chart);
    case "network":
      return networkDrawing(chart);
  }
}

function drawLegend(make: Make, entries: readonly LegendEntry[]): HTMLElement | undefined {
  if (entries.length === 0) return undefined;
  const items = entries.slice(0, MOST_LEGEND_ENTRIES).map(({ name, color, swatch }) => {
    const sample = make(`span.swatch.${swatch}`);
    sample.setAttribute("style", `color: ${color}`);
    return make("li", sample, name);
  });
  const more = entries.length - items.length;
  return make("ul.legend", ...items, more > 0 ? make("li.aside", `and ${more} more`) : undefined);
}

/** A chart under its title and legend, once for each width. One that has nothing to show gives nothing. */
export function drawFigure(chart: Chart, document: Document, widths: readonly number[]): HTMLElement | undefined {
  const drawing = drawingOf(chart);
  if (!drawing) return undefined;
  const make = maker(document);
  const pictures = widths.map((width) => {
    const picture = make("div.picture", drawing.draw({ document, width }));
    picture.setAttribute("role", "img");
    picture.setAttribute("aria-label", printable(chart.title));
    return picture;
  });
  const note = [chart.note, drawing.omission].filter(Boolean).join(" ");
  const caption = make("figcaption", make("h2", chart.title), note ? make("p.aside", note) : undefined);
  return make("figure", caption, drawLegend(make, drawing.legend), make("div", ...pictures));
}
