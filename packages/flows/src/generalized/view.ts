import type { Chart, Result, Table } from "@io/core-lp";
import { count, type Fact, formatNumber, quote, someNames, type ViewDraft } from "@io/core-lp/kit";
import { networkChart, priceChart, shortageChart } from "./charts";
import type { FlowDetails } from "./result";
import { type EdgeRow, type GivenProblem, type NodeRow, rowsOf } from "./rows";

const idsOf = (rows: readonly { readonly id: string }[]): string => someNames(rows.map(({ id }) => id));

function headline({ status, objective }: Result, edges: readonly EdgeRow[], nodes: readonly NodeRow[]): string {
  if (status === "infeasible") {
    const needy = nodes.filter(({ price, supply, demand }) => price && demand > supply);
    return `No flow serves every hard node${needy.length > 0 ? `: too little can reach ${idsOf(needy)}` : ""}.`;
  }
  if (status === "unbounded") {
    return `The sink can get any amount, since no capacity stops the gain on ${idsOf(edges.filter(({ growth }) => growth > 0))}.`;
  }
  if (objective === null) return "No flow was found.";
  const [sink, short] = [nodes.find(({ isSink }) => isSink), nodes.filter((node) => node.short > 0)];
  const proof = status === "optimal" ? "The best flow" : "The best flow found";
  const penalties = sink ? sink.excess - objective : objective;
  const shortage = `${count(short.length, "node")} short, at a penalty of ${formatNumber(penalties)}`;
  if (!sink) return short.length > 0 ? `${proof} leaves ${shortage}.` : "Every node can be served.";
  const outcome = `${proof} leaves ${formatNumber(sink.excess)} at ${quote(sink.id)}`;
  return short.length > 0 ? `${outcome}, and ${shortage}.` : `${outcome}.`;
}

function flowTable(edges: readonly EdgeRow[], { exact }: FlowDetails): Table {
  return {
    title: "Flows",
    columns: ["edge", "from", "to", "flow", "arrival", "capacity", ...(exact ? ["exact flow"] : [])],
    rows: edges.map(({ id, from, to, flow, arrival, capacity }) => [
      ...[id, from, to, flow, arrival, capacity],
      ...(exact ? [exact.flow[id]] : []),
    ]),
  };
}

function nodeTable(nodes: readonly NodeRow[]): Table {
  return {
    title: "Nodes",
    columns: ["node", "supply", "demand", "excess", "penalty", "price"],
    rows: nodes.map(({ id, supply, demand, excess, penalty, price }) => [id, supply, demand, excess, penalty, price]),
  };
}

function proofTables(edges: readonly EdgeRow[], nodes: readonly NodeRow[]): Table[] {
  const tables: Table[] = [
    {
      title: "Edges whose flow can grow forever",
      columns: ["edge", "from", "to", "share"],
      rows: edges.filter(({ growth }) => growth > 0).map(({ id, from, to, growth }) => [id, from, to, growth]),
    },
    {
      title: "Hard nodes that cannot all be served",
      columns: ["node", "supply", "demand", "weight"],
      rows: nodes.filter(({ price }) => price).map(({ id, supply, demand, price }) => [id, supply, demand, price]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

export function viewFlow(input: GivenProblem, result: Result & FlowDetails): ViewDraft {
  const { edges, nodes } = rowsOf(input, result);
  const sentence = headline(result, edges, nodes);
  if (result.status === "unknown") return { headline: sentence, facts: [], tables: [] };
  const network = (): Chart => networkChart(edges, nodes, result.status);
  if (result.objective === null) {
    return { headline: sentence, facts: [], tables: proofTables(edges, nodes), charts: () => [network()] };
  }
  const [used, full] = [edges.filter(({ flow }) => flow !== 0), edges.filter(({ isFull }) => isFull)];
  const facts: Fact[] = [
    ...(result.exact ? [{ label: "Exactly", value: result.exact.objective }] : []),
    { label: "Edges", value: `${used.length} of ${edges.length} in use, ${full.length} at capacity` },
  ];
  const tables = [flowTable(edges, result), nodeTable(nodes)];
  return { headline: sentence, facts, tables, charts: () => [network(), shortageChart(nodes), priceChart(nodes)] };
}
