import { coreLpModel } from "@io/core-lp";
import { planChart } from "@io/core-lp/kit";
import { expect, test } from "vitest";

async function chartsOf(model) {
  return coreLpModel.view({ model }, await coreLpModel.solve({ model })).charts;
}

const barsOf = ({ labels, series: [{ values }] }) => labels.map((label, row) => [label, values[row]]);
const variables = { a: { upper: 4 }, b: {}, idle: {} };

test("a short plan keeps its order and its zeros, and a long one has its largest values first", () => {
  expect(barsOf(planChart({ a: 1, b: 0, c: -3 }))).toEqual([
    ["a", 1],
    ["b", 0],
    ["c", -3],
  ]);
  const long = planChart(Object.fromEntries(Array.from({ length: 200_000 }, (_, at) => [`x${at}`, -at])));
  expect(long.labels.slice(0, 2)).toEqual(["x199999", "x199998"]);
  expect(long.labels).not.toContain("x0");
  expect(planChart(null).labels).toEqual([]);
});

test("an LP shows its solution and its duals", async () => {
  const [solution, duals] = await chartsOf({
    variables,
    maximize: "3*a + 2*b",
    constraints: { time: "a + b + idle <= 6" },
  });
  expect(barsOf(solution)).toEqual([
    ["a", 4],
    ["b", 2],
    ["idle", 0],
  ]);
  expect(barsOf(duals)).toEqual([["time", 2]]);
});

test("an unbounded model shows its direction", async () => {
  const [ray] = await chartsOf({ variables, maximize: "a + b - idle" });
  expect(ray.labels).toEqual(["b"]);
});

test("a conflict joins its constraints to their variables, in a written and in an indexed model", async () => {
  const model = { variables, minimize: "a", constraints: ["idle <= 9", "a + b >= 7", "b <= 1"] };
  for (const form of [model, await coreLpModel.toModel({ model }, await coreLpModel.solve({ model }))]) {
    const [{ nodes, links }] = await chartsOf(form);
    const joined = links.map(({ from, to }) => `${nodes[from].label}: ${nodes[to].label}`);
    expect(joined.sort()).toEqual(["c2: a ≤ 4", "c2: b", "c3: b"]);
  }
});
