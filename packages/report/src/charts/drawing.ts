import type { Series } from "@io/core-lp/kit";
import { type PlotOptions, plot } from "@observablehq/plot";

export interface Canvas {
  readonly document: Document;
  /** In pixels. */
  readonly width: number;
}

export interface LegendEntry {
  readonly name: string;
  readonly color: string;
  readonly swatch: "square" | "dot" | "line" | "dashes";
}

/** A chart that is ready to be drawn at any width. */
export interface Drawing {
  readonly legend: readonly LegendEntry[];
  /** What had to be left out. */
  readonly omission?: string;
  draw(canvas: Canvas): Element;
}

export const FONT_SIZE = 12;
export const PEER_COLORS = 10;

/** The color of each series by its name. The values stand in the style sheet, which knows light from dark. */
export function colorsOf(series: readonly Series[]): (name: string) => string {
  const colors = new Map<string, string>();
  let peers = 0;
  for (const { name, tone } of series) {
    if (!colors.has(name)) colors.set(name, `var(--${tone ?? `peer-${peers++ % PEER_COLORS}`})`);
  }
  return (name) => colors.get(name) ?? "var(--given)";
}

export function plotOn(canvas: Canvas, options: PlotOptions): Element {
  const svg = plot({ ...canvas, ...options });
  // The report's style sheet takes the place of Plot's own.
  svg.querySelector("style")?.remove();
  svg.setAttribute("font-size", String(FONT_SIZE));
  return svg;
}

export function svgElement(document: Document, tag: string, attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** The least and the greatest of any number of values. */
export function extentOf(values: Iterable<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** The weight against which the others are sized. */
export const heaviestOf = (items: readonly { readonly weight?: number }[]): number =>
  extentOf(items.map(({ weight = 0 }) => weight))[1] || 1;
