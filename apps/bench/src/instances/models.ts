import type { IndexedModel } from "@io/core-lp";
import { createRandom, ProgramBuilder, type Term, toIndexed } from "@io/core-lp/kit";

const BINARY = { upper: 1, integer: true };

export function named(builder: ProgramBuilder, sign: 1 | -1 = 1): IndexedModel {
  const program = builder.build();
  const variableNames = Array.from(program.costs, (_, column) => `x${column}`);
  const rowNames = Array.from(program.rowLower, (_, row) => `r${row}`);
  return toIndexed({ ...program, sign, constant: 0, variableNames, rowNames });
}

/** A knapsack with several capacities, each half of the total weight. Profits follow the weights, which makes it hard. */
export function knapsack(items: number, capacities: number, seed: number): IndexedModel {
  const random = createRandom(seed);
  const weights = Array.from({ length: capacities }, () => Array.from({ length: items }, () => random.integer(1, 100)));
  const builder = new ProgramBuilder();
  for (let item = 0; item < items; item++) {
    const mean = weights.reduce((sum, row) => sum + row[item], 0) / capacities;
    builder.addColumn({ ...BINARY, cost: -Math.round(mean + random.integer(1, 50)) });
  }
  for (const row of weights)
    builder.addRow(row.entries(), -Infinity, Math.floor(row.reduce((sum, weight) => sum + weight) / 2));
  return named(builder, -1);
}

/** Set covering in the manner of Balas and Ho: costs from 1 to 100, and each row covered by 2% of the columns. */
export function covering(columns: number, rows: number, seed: number): IndexedModel {
  const random = createRandom(seed);
  const builder = new ProgramBuilder();
  for (let column = 0; column < columns; column++) builder.addColumn({ ...BINARY, cost: random.integer(1, 100) });
  const perRow = Math.max(5, Math.round(0.02 * columns));
  for (let row = 0; row < rows; row++)
    builder.addRow(
      Array.from(random.sample(columns, perRow), (column): Term => [column, 1]),
      1,
      Infinity,
    );
  return named(builder);
}

/** Capacitated facility location in the unit square, with three times the capacity that the demand needs. */
export function facility(sites: number, customers: number, seed: number): IndexedModel {
  const random = createRandom(seed);
  const place = (): [number, number] => [random.uniform(), random.uniform()];
  const clients = Array.from({ length: customers }, () => ({ at: place(), demand: random.integer(5, 35) }));
  const meanCapacity = (3 * clients.reduce((sum, { demand }) => sum + demand, 0)) / sites;
  const builder = new ProgramBuilder();
  const shares = Array.from({ length: sites }, () => {
    const [x, y] = place();
    const capacity = Math.round(meanCapacity * random.uniform(0.5, 1.5));
    const open = builder.addColumn({ ...BINARY, cost: Math.round(random.uniform(20, 30) * Math.sqrt(capacity)) });
    const served = clients.map(({ at, demand }) =>
      builder.addColumn({ upper: 1, cost: Math.ceil(10 * demand * Math.hypot(at[0] - x, at[1] - y)) }),
    );
    builder.addRow(
      [...served.map((column, index): Term => [column, clients[index].demand]), [open, -capacity]],
      -Infinity,
      0,
    );
    return served;
  });
  for (const index of clients.keys())
    builder.addRow(
      shares.map((served): Term => [served[index], 1]),
      1,
      1,
    );
  return named(builder);
}

/** A production LP: each product uses `perColumn` of the resources. */
export function production(products: number, resources: number, perColumn: number, seed: number): IndexedModel {
  const random = createRandom(seed);
  const builder = new ProgramBuilder();
  const uses = Array.from({ length: resources }, (): Term[] => []);
  for (let product = 0; product < products; product++) {
    const column = builder.addColumn({ upper: random.integer(5, 50), cost: -random.integer(10, 100) });
    const used = new Set<number>();
    while (used.size < perColumn) used.add(random.integer(0, resources - 1));
    for (const resource of used) uses[resource].push([column, random.integer(10, 99) / 10]);
  }
  for (const terms of uses)
    builder.addRow(terms, -Infinity, Math.round(5 * terms.reduce((sum, [, use]) => sum + use, 1)));
  return named(builder, -1);
}

/** A transportation LP with a fifth more supply than demand. */
export function transport(sources: number, sinks: number, seed: number): IndexedModel {
  const random = createRandom(seed);
  const builder = new ProgramBuilder();
  const lanes = Array.from({ length: sources }, () =>
    Array.from({ length: sinks }, () => builder.addColumn({ cost: random.integer(1, 100) })),
  );
  const demands = Array.from({ length: sinks }, () => random.integer(10, 90));
  const supply = Math.ceil((1.2 * demands.reduce((sum, demand) => sum + demand)) / sources);
  for (const outgoing of lanes)
    builder.addRow(
      outgoing.map((lane): Term => [lane, 1]),
      -Infinity,
      supply,
    );
  for (const [sink, demand] of demands.entries())
    builder.addRow(
      lanes.map((outgoing): Term => [outgoing[sink], 1]),
      demand,
      Infinity,
    );
  return named(builder);
}
