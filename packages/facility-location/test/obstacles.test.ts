import { facilityLocationCapacitated as capacitated } from "@io/facility-location";
import { expect, test } from "vitest";
import { bruteForce, drawSupply } from "./supply-instances";

const VALLEY = {
  sites: [
    { id: "mill", capacity: 10, x: 0, y: 0 },
    { id: "port", capacity: 99, x: 50, y: 0 },
  ],
  customers: [
    { id: "elm", demand: 6, x: 1, y: 0 },
    { id: "oak", demand: 6, x: 0, y: 1 },
    { id: "ash", demand: 6, x: 50, y: 1 },
  ],
  radius: 5,
};

test.each([
  [VALLEY, /demand of "elm", "oak" is 12, but the sites in reach, "mill", have a capacity of 10/],
  [
    {
      ...VALLEY,
      samples: [
        { elm: 9, oak: 1 },
        { elm: 2, oak: 9 },
      ],
    },
    /demand of "elm", "oak" can reach 11/,
  ],
  [{ ...VALLEY, open: ["port"] }, /2 customers must be served, but none of the sites in `open` is in reach/],
  [{ ...VALLEY, capacity: 12, maxOpen: 1 }, /is 18, but within `maxOpen` the capacity is at most 12/],
  [{ ...VALLEY, minOpen: 2, maxOpen: 1, budget: 5 }, /No set of sites meets `minOpen` together with `maxOpen`\./],
])("an impossible problem says why before it is solved: %#", async (problem, message) => {
  expect((await capacitated.check(problem)).warnings).toContainEqual(expect.stringMatching(message));
});

test("without limits, the reasons that are found are exactly those that exist", async () => {
  let impossible = 0;
  for (let seed = 0; seed < 60; seed++) {
    const drawn = drawSupply(seed, { set: ["empirical", "mean", "finite"][seed % 3], sites: 3, limits: false });
    const problem = {
      ...drawn,
      customers: drawn.customers.map(({ id }) => ({ id })),
      costs: drawn.costs.filter((_, lane) => (lane + seed) % 5 > 1),
    };
    const { warnings } = await capacitated.check(problem);
    const isImpossible = (await bruteForce(problem)).length === 0;
    expect(warnings.some((warning) => /must be served|have a capacity/.test(warning))).toBe(isImpossible);
    impossible += Number(isImpossible);
  }
  expect(impossible).toBeGreaterThan(3);
});
