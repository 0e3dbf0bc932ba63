import { createRandom } from "@io/core-lp/kit";
import { twoStageLinear } from "@io/two-stage";
import { expect, test } from "vitest";

const SITES = [0, 1, 2];
const sum = (term) => SITES.map(term).join(" + ");
const bySite = (prefix, value) => Object.fromEntries(SITES.map((site) => [`${prefix}${site}`, value(site)]));

function location(seed, capacity) {
  const random = createRandom(seed);
  return {
    firstStage: {
      variables: bySite("open", () => ({ type: "binary" })),
      minimize: sum((site) => `${random.integer(10, 40)}*open${site}`),
    },
    secondStage: {
      variables: Object.assign({}, ...SITES.map((client) => bySite(`w${client}_`, () => ({})))),
      minimize: sum((client) => sum((site) => `${random.integer(1, 9)}*w${client}_${site}`)),
      constraints: [
        ...SITES.map((client) => `${sum((site) => `w${client}_${site}`)} >= d${client}`),
        ...SITES.map((site) => `${sum((client) => `w${client}_${site}`)} <= ${capacity}*open${site}`),
      ],
    },
    samples: Array.from({ length: 24 }, () => bySite("d", () => random.uniform(2, 10))),
  };
}

const support = { bounds: bySite("d", () => [2, 10]) };
const BALL = { type: "wasserstein", radius: 3, support };
const MEANS = { type: "moment", support, expectations: ["3 <= d0 <= 7", "d1 + d2 <= 15"] };

test.each([
  ["many samples", 100, BALL],
  ["many samples and tight capacities", 16, BALL],
  ["mean bounds", 100, MEANS],
  ["mean bounds and tight capacities", 16, MEANS],
])("ccg opens the sites that are best among all sets of them, with %s", async (_, capacity, ambiguity) => {
  const problem = { ...location(1, capacity), ambiguity };
  let best = Infinity;
  for (let plan = 1; plan < 8; plan++) {
    const { objective } = await twoStageLinear.solve({
      ...problem,
      decision: bySite("open", (site) => (plan >> site) & 1),
    });
    best = Math.min(best, objective ?? Infinity);
  }
  const result = await twoStageLinear.solve(problem);
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(best, 4);
  const { checks } = await twoStageLinear.verify(problem, result);
  expect(checks.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
});
