import { kindNames, loadKind, solve, verify } from "@io/catalog";
import { isIoError } from "@io/core-lp";
import { expect, test, vi } from "vitest";

const model = { variables: { a: { upper: 1 }, b: { type: "binary" } }, minimize: "2*a + 3*b" };

test.each(kindNames)("%s loads under its name, with every key described", async (name) => {
  const kind = await loadKind(name);
  expect(kind.name).toBe(name);
  expect(Object.entries(kind.jsonSchema().properties).filter(([, key]) => !key.description)).toEqual([]);
});

test("solves and verifies a problem by its key `problem`", async () => {
  const problem = { problem: "inverse/cost", model, observed: { a: 1 } };
  const result = await solve(problem);
  expect(result.objective).toBe(2);
  expect((await verify(problem, result)).ok).toBe(true);
});

test("an unknown or missing kind is refused", async () => {
  await expect(solve({ problem: "inverse/costs" })).rejects.toThrow('the nearest is "inverse/cost"');
  await expect(solve({ problem: "constructor" })).rejects.toThrow("no kind");
  await expect(solve({ model })).rejects.toThrow(/^problem: .*must name the kind/);
});

test("two copies of core-lp work together", async () => {
  const first = await import("@io/core-lp/kit");
  const { coreLpModel } = await import("@io/core-lp");
  vi.resetModules();
  const second = await import("@io/core-lp/kit");
  const { inverseCost } = await import("@io/inverse");
  expect(second.Run).not.toBe(first.Run);

  // The first copy makes the model and hosts the second's tasks.
  const host = first.createTaskHost(async () => inverseCost.tasks);
  let queue = Promise.resolve();
  const run = (job, data, signal) => {
    queue = queue.then(async () => (await host(job, { data }, signal)).result);
    return queue;
  };
  const indexed = await coreLpModel.toModel({ model }, await coreLpModel.solve({ model }));
  const problem = { model: indexed, observations: [{ a: 1 }, { a: 1, b: 1 }] };
  expect((await inverseCost.solve(problem, { executor: { workers: 2, run } })).objective).toBe(5);
  expect(isIoError(await inverseCost.solve({ model }).catch((error) => error))).toBe(true);
});
