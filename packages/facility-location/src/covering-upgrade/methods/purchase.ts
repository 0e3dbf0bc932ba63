import { ProgramBuilder, type Run, type Term } from "@io/core-lp/kit";
import { cheapestFirst, type Network, type Route, restOf, sumOver } from "../network";

// The cheapest reductions δ that bring given routes within the radius. An edge that several share is paid once.
//
//   minimize Σ unitCost · δ   subject to   Σ δ over a route's edges >= its excess,   0 <= δ <= maxReduction.

/** Adds to the reductions whatever a route still lacks, as one does after the engine's tolerances. */
export function completed(network: Network, routes: readonly Route[], reductions: Float64Array): Float64Array {
  const whole = reductions.map((amount, edge) => Math.min(Math.max(amount, 0), network.maxReductions[edge]));
  for (const route of routes) for (const [edge, amount] of restOf(network, route, whole)) whole[edge] += amount;
  return whole;
}

/** Takes back what no route needs, on the dearest edges first. The result is minimal, but need not be the cheapest. */
export function trimmed(network: Network, routes: readonly Route[], reductions: Float64Array): Float64Array {
  const users = new Map<number, number[]>();
  routes.forEach(({ edges }, route) => {
    for (const edge of edges) users.get(edge)?.push(route) ?? users.set(edge, [route]);
  });
  const slacks = routes.map(({ edges, excess }) => Math.max(0, sumOver(edges, reductions) - excess));
  const kept = new Float64Array(reductions.length);
  for (const edge of cheapestFirst(network, [...users.keys()]).reverse()) {
    const through = users.get(edge) ?? [];
    const spare = through.reduce((least, route) => Math.min(least, slacks[route]), reductions[edge]);
    for (const route of through) slacks[route] -= spare;
    kept[edge] = reductions[edge] - spare;
  }
  return kept;
}

/** Gives nothing if the run must stop. A route that cannot lose all of its excess loses what it can. */
export async function purchase(
  network: Network,
  routes: readonly Route[],
  run: Run,
): Promise<Float64Array | undefined> {
  const { maxReductions, unitCosts } = network;
  // An edge's column is the share that it loses of the most that any route could want of it.
  const wanted = new Float64Array(maxReductions.length);
  for (const { edges, excess } of routes) {
    for (const edge of edges) wanted[edge] = Math.max(wanted[edge], Math.min(excess, maxReductions[edge]));
  }
  const builder = new ProgramBuilder();
  const columns = Int32Array.from(wanted, (most, edge) =>
    most > 0 ? builder.addColumn({ cost: most * unitCosts[edge], upper: 1 }) : -1,
  );
  if (builder.columnCount === 0) return wanted;
  for (const { edges, excess } of routes.filter(({ excess }) => excess > 0)) {
    const terms = edges.filter((edge) => wanted[edge] > 0).map((edge): Term => [columns[edge], wanted[edge] / excess]);
    builder.addRow(terms, Math.min(1, sumOver(edges, wanted) / excess), Infinity);
  }
  const solver = await run.open(builder.build());
  try {
    const { status, point } = await solver.solve();
    if (status !== "optimal" || !point) return undefined;
    return completed(
      network,
      routes,
      wanted.map((most, edge) => (most > 0 ? most * point[columns[edge]] : 0)),
    );
  } finally {
    solver.close();
  }
}
