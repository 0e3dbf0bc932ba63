import { flowsMarket } from "@io/flows";
import { expect } from "vitest";

export async function solveMarket(problem) {
  const result = JSON.parse(JSON.stringify(await flowsMarket.solve(problem)));
  const { checks } = await flowsMarket.verify(problem, result);
  expect(checks.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
  return result;
}

/** Buyers `b0`, `b1`, … and goods `g0`, `g1`, …, with a row of utilities for each buyer. */
export const marketOf = ({ rows, budgets = [], supplies = [], claims = [] }) => ({
  buyers: rows.map((_, i) => ({ id: `b${i}`, budget: budgets[i] ?? 1, disagreement: claims[i] ?? 0 })),
  goods: rows[0].map((_, j) => ({ id: `g${j}`, supply: supplies[j] ?? 1 })),
  utilities: rows.flatMap((row, i) => row.map((utility, j) => ({ buyer: `b${i}`, good: `g${j}`, utility }))),
});

/** The same linear market as a network: an edge brings each good, and edges with gains lead on to the buyers. */
export function asNetwork(data) {
  const { buyers, goods, utilities } = marketOf(data);
  const supplyOf = new Map(goods.map(({ id, supply }) => [id, supply]));
  const valued = utilities.filter(({ utility }) => utility !== 0);
  return {
    source: "s",
    buyers: buyers.map((buyer) => ({ ...buyer, node: buyer.id })),
    edges: [
      ...goods.map(({ id, supply }) => ({ id, from: "s", to: id, capacity: supply })),
      ...valued.map(({ buyer, good, utility }) => ({
        id: good + buyer,
        from: good,
        to: buyer,
        gain: utility,
        capacity: 3 * supplyOf.get(good),
      })),
    ],
  };
}

/** Small whole numbers, which bring ties, cycles, submarkets and unwanted goods. Or numbers that are far apart. */
export function randomMarket(random, { buyers, goods, isWild = false }) {
  const wild = (low, high) => Number((10 ** random.uniform(low, high)).toPrecision(3));
  const list = (length, make) => Array.from({ length }, make);
  const zeros = random.uniform(0, 0.7);
  const rows = list(buyers, () => {
    const valued = random.integer(0, goods - 1);
    return list(goods, (_, j) =>
      j !== valued && random.uniform() < zeros ? 0 : isWild ? wild(-1, 4) : random.integer(1, 3),
    );
  });
  return {
    rows,
    budgets: list(buyers, () => (isWild ? wild(0, 3) : random.integer(1, 3))),
    supplies: list(goods, () => (isWild ? wild(-2, 2) : random.integer(1, 2))),
  };
}

/** Gauss-Jordan elimination on rows that end in their right side. */
function solveSystem(rows) {
  for (let at = 0; at < rows.length; at++) {
    const best = rows.reduce((top, row, k) => (k > at && Math.abs(row[at]) > Math.abs(rows[top][at]) ? k : top), at);
    [rows[at], rows[best]] = [rows[best], rows[at]];
    if (Math.abs(rows[at][at]) < 1e-11) return undefined;
    for (const row of rows) {
      const factor = row === rows[at] ? 0 : row[at] / rows[at][at];
      for (let k = at; k < row.length; k++) row[k] -= factor * rows[at][k];
    }
  }
  return rows.map((row, at) => row.at(-1) / row[at]);
}

/**
 * The equilibrium's prices, by trying every set of purchases. A set gives linear equations in the prices p, each buyer's
 * price q of utility, and the money paid. There is no equilibrium if the market is infeasible.
 */
export function pricesByEnumeration({ rows, budgets, supplies, claims = [] }) {
  const pairs = rows.flatMap((row, i) => row.flatMap((u, j) => (u > 0 ? [{ i, j, u }] : [])));
  const [goods, nodes] = [supplies.length, supplies.length + budgets.length];
  for (let mask = 1; mask < 2 ** pairs.length; mask++) {
    const bought = pairs.filter((_, at) => (mask >> at) & 1);
    if (bought.length >= nodes) continue;
    const system = Array.from({ length: nodes + bought.length }, () => new Array(nodes + bought.length + 1).fill(0));
    for (const [j, supply] of supplies.entries()) system[j][j] = -supply;
    for (const [i, budget] of budgets.entries()) {
      system[goods + i][goods + i] = -(claims[i] ?? 0);
      system[goods + i][system.length] = budget;
    }
    for (const [at, { i, j, u }] of bought.entries()) {
      system[j][nodes + at] = system[goods + i][nodes + at] = system[nodes + at][j] = 1;
      system[nodes + at][goods + i] = -u;
    }
    const values = solveSystem(system);
    const holds =
      values?.every((value) => value > -1e-9) && pairs.every(({ i, j, u }) => u * values[goods + i] < values[j] + 1e-9);
    if (holds) return values.slice(0, goods);
  }
  return undefined;
}

/** Each value is within a share of the expected one, or both are negligible. */
export function expectNear(vector, expected, share, negligible = 1e-12) {
  const values = Object.values(vector).slice(0, expected.length);
  const off = expected.filter((value, at) => !(Math.abs(values[at] - value) <= share * Math.abs(value) + negligible));
  if (off.length > 0) expect(values).toEqual(expected);
}
