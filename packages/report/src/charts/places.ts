import { count, type NetworkChart, type NetworkLink, type NetworkNode } from "@io/core-lp/kit";
import type { Place } from "./arrange";
import { extentOf } from "./drawing";
import { packPieces } from "./pieces";

/** The part of a network that is drawn, with a place on a plane for each node. */
export interface Placed {
  readonly nodes: readonly NetworkNode[];
  readonly links: readonly NetworkLink[];
  readonly places: readonly Place[];
  /** The places are real, so both directions need one scale. */
  readonly isMap: boolean;
  readonly omission?: string;
}

/** More nodes, or links, make a tangle unless they have places of their own. */
const MOST_ARRANGED_NODES = 300;
const MOST_ARRANGED_LINKS = 900;

function among(
  kept: readonly number[],
  nodes: readonly NetworkNode[],
  links: readonly NetworkLink[],
): Pick<Placed, "nodes" | "links"> {
  const positions = new Map(kept.map((node, position) => [node, position]));
  return {
    nodes: kept.map((node) => nodes[node]),
    links: links.flatMap((link) => {
      const [from, to] = [positions.get(link.from), positions.get(link.to)];
      return from === undefined || to === undefined ? [] : [{ ...link, from, to }];
    }),
  };
}

/** Degrees as distances that are true at the middle latitude, also across the date line. */
function flatten(places: readonly Place[]): Place[] {
  const spread = (values: readonly number[]): number => extentOf(values).reduce((low, high) => high - low);
  const given = places.map(([longitude]) => longitude);
  const shifted = given.map((longitude) => (longitude < 0 ? longitude + 360 : longitude));
  const longitudes = spread(shifted) < spread(given) ? shifted : given;
  const [south, north] = extentOf(places.map(([, latitude]) => latitude));
  const squeeze = Math.cos((Math.PI * (south + north)) / 360);
  return places.map(([, latitude], node) => [squeeze * longitudes[node], latitude]);
}

function asMap({ nodes, links, onGlobe }: NetworkChart): Placed {
  const kept = nodes.flatMap(({ place }, node) => (place ? [node] : []));
  const places = nodes.flatMap(({ place }) => (place ? [place] : []));
  const missing = nodes.length - kept.length;
  return {
    ...among(kept, nodes, links),
    places: onGlobe ? flatten(places) : places,
    isMap: true,
    omission: missing > 0 ? `Left out for lack of coordinates: ${count(missing, "place")}.` : undefined,
  };
}

/** How far up each series lies, by its name. */
export function heightsOf(series: NetworkChart["series"]): (name: string) => number {
  const heights = new Map(series.map(({ name }, height) => [name, height]));
  return (name) => heights.get(name) ?? -1;
}

/** Of a large network, the links of the topmost series, the thickest first. */
function foremost({ nodes, links, series }: NetworkChart): Pick<Placed, "nodes" | "links"> {
  const heightOf = heightsOf(series);
  const ranked = links.toSorted((a, b) => heightOf(b.series) - heightOf(a.series) || (b.weight ?? 0) - (a.weight ?? 0));
  const kept = new Set<number>();
  for (const { from, to } of ranked) if (kept.size < MOST_ARRANGED_NODES - 1) kept.add(from).add(to);
  for (const node of nodes.keys()) if (kept.size < MOST_ARRANGED_NODES) kept.add(node);
  const part = among([...kept], nodes, ranked);
  return { nodes: part.nodes, links: part.links.slice(0, MOST_ARRANGED_LINKS) };
}

export function place(chart: NetworkChart): Placed {
  if (chart.nodes.some((node) => node.place)) return asMap(chart);
  const isSmall = chart.nodes.length <= MOST_ARRANGED_NODES && chart.links.length <= MOST_ARRANGED_LINKS;
  const { nodes, links } = isSmall ? chart : foremost(chart);
  const part = `${nodes.length} of ${count(chart.nodes.length, "node")} and ${links.length} of ${count(chart.links.length, "link")}`;
  return {
    nodes,
    links,
    places: packPieces(nodes.length, links),
    isMap: false,
    omission: isSmall ? undefined : `Only ${part} are drawn.`,
  };
}
