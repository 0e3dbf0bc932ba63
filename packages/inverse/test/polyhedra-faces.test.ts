import { Run } from "@io/core-lp/kit";
import { expect, test } from "vitest";
import { FaceProjector } from "../src/polyhedra/faces";
import { findHull, rankOf } from "../src/polyhedra/hull";

const side = (normal, lower) => {
  const length = Math.hypot(...normal);
  const values = normal.map((value) => value / length);
  return { name: "", indices: normal.map((_, column) => column), values, lower: lower / length, upper: Infinity };
};
const polygon = (...rows) => ({
  dimension: 2,
  inequalities: rows.map(([x, y, lower]) => side([x, y], lower)),
  equalities: [],
});

test.each([1e-3, 1, 1e6])("the faces of a triangle of size %d have their nearest points", async (size) => {
  const triangle = polygon([1, 0, 0], [0, 1, 0], [-1, -1, -2 * size]);
  const reading = Float64Array.of(3 * size, 4 * size);
  const run = new Run({ seed: 0 });
  for (const [norm, toEdge, toCorner] of [
    ["l1", 5, 7],
    ["l2", Math.hypot(2.5, 2.5), 5],
    ["linf", 2.5, 4],
  ]) {
    const projector = new FaceProjector(norm, run);
    expect((await projector.nearest(triangle, [2], reading)).distance / size).toBeCloseTo(toEdge, 8);
    expect((await projector.nearest(triangle, [0, 1, 2], reading)).status).toBe("empty");
    expect((await projector.nearest(triangle, [0, 1], reading)).distance / size).toBeCloseTo(toCorner, 8);
  }
  run.close();
});

test.each([1e-3, 1, 1e6])("a hull of size %d shows implied equalities and emptiness", async (size) => {
  const run = new Run({ seed: 0 });
  const segment = polygon([1, 0, 0], [1, 1, size], [0, 1, 0], [-3, -3, -3 * size]);
  expect((await findHull(segment, run)).implied).toEqual([1, 3]);
  expect((await findHull(polygon([1, 0, size], [-1, 0, 0]), run)).status).toBe("empty");
  expect(rankOf(2, [segment.inequalities[1], segment.inequalities[3]])).toBe(1);
  expect(rankOf(2, segment.inequalities)).toBe(2);
  run.close();
});
