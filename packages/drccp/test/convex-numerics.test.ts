import { drccpConvex, drccpLinear } from "@io/drccp";
import { expect, test } from "vitest";

const ball = (radius, norm = "l1") => ({ type: "wasserstein", radius, norm });
const pairs = (points, unit = 1) => points.map(([u, v]) => ({ u: u * unit, v: v * unit }));

// biome-ignore format: a table
const POINTS = [[6, 0], [2.87, 4.31], [-1, 1.38], [1, 4], [4.42, 1.46], [5, 2.92], [-1, 2], [4, 1.47], [1.73, 6], [6, -1]];

test("a sample whose coefficient cancels to rounding noise just fails", async () => {
  const result = await drccpConvex.solve({
    model: { variables: { x: { upper: 20 } }, minimize: "x" },
    chance: [{ constraints: ["(u + v - 0.3)*x >= 1"], risk: 0.25 }],
    samples: pairs([
      [0.1, 0.2],
      [1, 1],
      [2, 0.5],
      [1, 2],
      [3, 2],
    ]),
    ambiguity: ball(0.01),
  });
  // A twentieth of the weight may move from (1, 1), by 0.2, so that 1.5·x >= 1.
  expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(2 / 3, 6) });
});

test.each([0, 0.1])("data and a variable in millions change nothing at radius %d", async (radius) => {
  const problem = (unit, size) => ({
    model: { variables: { x: { upper: 20 * size }, n: { type: "integer", upper: 10 } }, maximize: `x/${size} + n` },
    chance: [
      { constraints: [`${5 * unit} + u*n >= v*(x/${size} + 1)`], risk: 0.4 },
      { constraints: [`${unit}*(x/${size} + 2) + u*(n - x/${size} - 1) >= v*x/${size}`], risk: 0.4 },
    ],
    samples: pairs(POINTS, unit),
    ambiguity: ball(radius * unit, "linf"),
  });
  const { objective } = await drccpLinear.solve(problem(1, 1));
  for (const kind of [drccpConvex, drccpLinear]) {
    for (const size of [1, 1e6]) {
      expect(await kind.solve(problem(1e6, size))).toMatchObject({
        status: "optimal",
        objective: expect.closeTo(objective, 4),
      });
    }
  }
});

test("an optimum of 0 is proven under l2", async () => {
  const binary = { type: "binary" };
  const result = await drccpConvex.solve({
    model: { variables: { a: binary, b: binary }, maximize: "4*a + 5*b" },
    chance: [{ constraints: ["u*a + v*b <= 8"], risk: 0.25 }],
    samples: pairs(POINTS),
    ambiguity: ball(30, "l2"),
  });
  expect(result).toMatchObject({ status: "optimal", objective: 0 });
});

test("a certain row that no plan meets gives `infeasible`", async () => {
  const result = await drccpConvex.solve({
    model: { variables: { x: { upper: 6000 } }, minimize: "0.003*x + 7", constraints: ["0.002*x <= 6"] },
    chance: [{ constraints: ["u <= 3000", "x + u >= 1000", "x <= -1000"], risk: 1 / 3 }],
    samples: pairs(POINTS, 1000),
    ambiguity: ball(200, "l2"),
  });
  expect(result.status).toBe("infeasible");
});
