import type { Status } from "@io/core-lp";
import { type BarChart, formatNumber, type NetworkChart } from "@io/core-lp/kit";
import type { EdgeRow, NodeRow } from "./rows";

const LABEL_DIGITS = 3;

function linkLabel({ flow, arrival }: EdgeRow): string | undefined {
  const [enters, leaves] = [flow, arrival].map((amount) => formatNumber(amount, LABEL_DIGITS));
  if (enters !== leaves) return `${enters} → ${leaves}`;
  return flow === 0 ? undefined : enters;
}

const NOTES: Partial<Record<Status, string>> = {
  infeasible: "Together, the marked nodes need more than they have and can get.",
  unbounded: "The flow on the marked edges can grow forever.",
};

export function networkChart(edges: readonly EdgeRow[], nodes: readonly NodeRow[], status: Status): NetworkChart {
  const positions = new Map(nodes.map(({ id }, position) => [id, position]));
  function nodeSeries({ isSink, short, price, supply, demand }: NodeRow): string {
    if (status === "infeasible" && price) return "Cannot all be served";
    if (isSink) return "Sink";
    if (short > 0) return "Short";
    return supply > demand ? "Supply" : supply < demand ? "Demand" : "Junction";
  }
  function linkSeries({ flow, isFull, growth }: EdgeRow): string {
    if (growth > 0) return "Grows forever";
    return isFull ? "At capacity" : flow === 0 ? "No flow" : "Flow";
  }
  return {
    type: "network",
    title: "The network and its flows",
    note: NOTES[status] ?? "An edge is as thick as what enters it. Its label says what enters and what arrives.",
    directed: true,
    series: [
      { name: "No flow", tone: "given" },
      { name: "Junction", tone: "given" },
      { name: "Flow", tone: "answer" },
      { name: "At capacity", tone: "rival" },
      { name: "Grows forever", tone: "alert" },
      { name: "Supply", tone: "rival" },
      { name: "Demand", tone: "answer" },
      { name: "Sink", tone: "answer" },
      { name: "Short", tone: "alert" },
      { name: "Cannot all be served", tone: "alert" },
    ],
    nodes: nodes.map((node) => ({
      label: node.id,
      series: nodeSeries(node),
      shape: node.isSink || node.supply > node.demand ? "square" : "dot",
    })),
    links: edges.map((edge) => ({
      from: positions.get(edge.from) ?? 0,
      to: positions.get(edge.to) ?? 0,
      series: linkSeries(edge),
      weight: status === "unbounded" ? edge.growth : Math.abs(edge.flow),
      label: status === "unbounded" ? undefined : linkLabel(edge),
    })),
  };
}

export function shortageChart(nodes: readonly NodeRow[]): BarChart {
  const needy = nodes.filter(({ demand, short, isSink }) => !isSink && (demand > 0 || short > 0));
  needy.sort((a, b) => b.short - a.short || b.demand - a.demand);
  return {
    type: "bars",
    title: "Who gets what they need",
    axis: { label: "Demand" },
    labels: needy.map(({ id }) => id),
    stacked: true,
    series: [
      { name: "Served", tone: "answer", values: needy.map(({ demand, short }) => Math.max(0, demand - short)) },
      { name: "Short", tone: "alert", values: needy.map(({ short }) => short) },
    ],
  };
}

export function priceChart(nodes: readonly NodeRow[]): BarChart {
  const priced = nodes.filter(({ price }) => price !== null).sort((a, b) => (b.price ?? 0) - (a.price ?? 0));
  return {
    type: "bars",
    title: "What one more unit is worth at each node",
    axis: { label: "Price" },
    labels: priced.map(({ id }) => id),
    series: [{ name: "Price", tone: "answer", values: priced.map(({ price }) => price) }],
  };
}
