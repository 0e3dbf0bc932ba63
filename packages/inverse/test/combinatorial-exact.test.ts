import { createRandom, DOUBLES } from "@io/core-lp/kit";
import { inverseCombinatorial } from "@io/inverse";
import { expect, test } from "vitest";
import {
  allForests,
  leastByDefinition,
  mismatch,
  pick,
  randomEdges,
  rescaled,
  seeds,
  subsets,
  withColumns,
} from "./elements-instances";
import { solveAndVerify } from "./instances";

const METHODS = {
  span: ["two-level", "newton", "cutting-plane"],
  linf: ["two-level", "cutting-plane"],
  l1: ["cutting-plane"],
};
const UNITS = [{ cost: 1e6, weight: 0.01 }, { cost: 0.1, weight: 7 }, { cost: 1e-5, weight: 1e3 }, { cost: 1e9 / 3 }];

const named = (size) => Array.from({ length: size }, (_, at) => ({ id: `x${at}` }));
const randomSets = (random, rows, size) =>
  Array.from({ length: size }, () => rows.filter(() => random.integer(0, 1)).map(({ id }) => id));

function allPaths(edges, node, sink, directed, seen = []) {
  if (node === sink) return [[]];
  return edges.flatMap(({ id, from, to }) => {
    const next = from === node ? to : !directed && to === node ? from : node;
    if (next === node || seen.includes(next)) return [];
    return allPaths(edges, next, sink, directed, [...seen, node]).map((rest) => [id, ...rest]);
  });
}

function pathsIn(edges, directed, isAcyclic) {
  const rows = [...edges, { id: "direct", from: "n1", to: "n6" }];
  const family = { type: "path", source: "n1", sink: "n6", directed };
  return { rows, family, members: allPaths(rows, "n1", "n6", directed), floorAtZero: !isAcyclic };
}

function matchingsIn(edges, perfect) {
  const pairs = [1, 2, 3].map((at) => ({ id: `p${at}`, from: `n${at}`, to: `n${at + 3}` }));
  const rows = [...edges, ...pairs];
  const members = subsets(rows)
    .filter((set) => new Set(set.flatMap(({ from, to }) => [from, to])).size === 2 * set.length)
    .filter((set) => !perfect || set.length === 3);
  return { rows, family: { type: "matching", perfect }, members: members.map((set) => set.map(({ id }) => id)) };
}

const FAMILIES = {
  "listed sets"(random) {
    const rows = named(random.integer(1, 7));
    const members = randomSets(random, rows, random.integer(1, 8));
    return { rows, members, family: { type: "sets", sets: members }, key: "elements" };
  },
  "acyclic paths"(random) {
    const edges = randomEdges(random, 6, 14).filter(({ from, to }) => from !== to);
    const forward = edges.map(({ id, from, to }) => (from < to ? { id, from, to } : { id, from: to, to: from }));
    return pathsIn(forward, true, true);
  },
  "paths with cycles": (random) =>
    pathsIn([...randomEdges(random, 6, 10), { id: "back", from: "n6", to: "n1" }], random.integer(0, 1) === 1, false),
  "spanning trees"(random) {
    const rows = randomEdges(random, 5, 8);
    return { rows, family: { type: "spanning-tree" }, members: allForests(rows) };
  },
  assignments(random) {
    const edges = randomEdges(random, 3, 7).map((edge) => ({ ...edge, to: `n${Number(edge.to[1]) + 3}` }));
    return matchingsIn(edges, random.integer(0, 1) === 1);
  },
  "any matchings": (random) => matchingsIn(randomEdges(random, 6, 8), random.integer(0, 1) === 1),
};

test.each(Object.keys(FAMILIES))("on %s, every method agrees with the LP over all members", async (name) => {
  for (const seed of seeds(15)) {
    const random = createRandom(seed);
    const { rows: bare, family, members, floorAtZero = false, key = "edges" } = FAMILIES[name](random);
    const costColumns = pick(random, [["cost"], ["cost"], ["low tide", "high tide"]]);
    const rows = withColumns(random, bare, {
      columns: costColumns,
      limited: seed % 5 > 0,
      least: floorAtZero ? -1 : -4,
    });
    const sense = floorAtZero ? "minimize" : pick(random, ["minimize", "maximize"]);
    const norm = pick(random, ["span", "span", "linf", "l1"]);
    const problem = { family, [key]: rows, chosen: pick(random, members), costColumns, sense, norm };
    const expected = await leastByDefinition(rows, members, problem, floorAtZero);
    const units = pick(random, UNITS);
    const scaled = { ...problem, [key]: rescaled(rows, units, costColumns) };
    for (const method of METHODS[norm]) {
      expect(
        mismatch(await solveAndVerify(inverseCombinatorial, { ...problem, method }), expected),
        `seed ${seed}`,
      ).toBeUndefined();
      const result = await solveAndVerify(inverseCombinatorial, { ...scaled, method });
      expect(mismatch(result, expected, units.cost * (units.weight ?? 1)), `seed ${seed}`).toBeUndefined();
      if (method === "cutting-plane") continue;
      const { exact, ...rest } = await solveAndVerify(inverseCombinatorial, { ...problem, method, exact: true });
      expect(mismatch(rest, expected), `seed ${seed}`).toBeUndefined();
      if (expected !== null) expect(DOUBLES.from(exact.objective)).toBeCloseTo(expected, 7);
    }
  }
});

test("a binary model and a function give the answer of their enumerated solutions", async () => {
  for (const seed of seeds(6)) {
    const random = createRandom(seed);
    const rows = withColumns(random, named(6));
    const sizes = new Map(rows.map(({ id }) => [id, random.integer(1, 6)]));
    const total = (set, valueFor) => set.reduce((sum, id) => sum + valueFor(id), 0);
    const members = subsets([...sizes.keys()]).filter((set) => total(set, (id) => sizes.get(id)) <= 10);
    const common = {
      chosen: pick(random, members),
      norm: pick(random, Object.keys(METHODS)),
      sense: pick(random, ["minimize", "maximize"]),
    };
    const expected = await leastByDefinition(rows, members, common);
    const model = {
      variables: Object.fromEntries(rows.map(({ id }) => [id, { type: "binary" }])),
      [common.sense]: rows.map(({ id, cost }) => `(${cost})*${id}`).join(" + "),
      constraints: [`${[...sizes].map(([id, size]) => `${size}*${id}`).join(" + ")} <= 10`],
    };
    const cheapest = async (costs) =>
      members.reduce((best, set) => (total(set, (id) => costs[id]) < total(best, (id) => costs[id]) ? set : best));
    const byModel = { family: { type: "model", model }, elements: rows.map(({ cost, ...row }) => row).reverse() };
    for (const given of [byModel, { family: cheapest, elements: rows }]) {
      for (const method of METHODS[common.norm]) {
        const result = await solveAndVerify(inverseCombinatorial, { ...common, ...given, method });
        expect(mismatch(result, expected), `seed ${seed}`).toBeUndefined();
      }
    }
  }
});

test("without limits, the span is that of Theorem 12", async () => {
  for (const seed of seeds(40)) {
    const random = createRandom(seed);
    const costColumns = ["first", "second"];
    const elements = withColumns(random, named(6), { columns: costColumns, limited: false });
    const sets = randomSets(random, elements, 7);
    const [chosen] = sets;
    const sum = (set, valueFor) =>
      elements.reduce((total, row) => total + (set.includes(row.id) ? valueFor(row) : 0), 0);
    const size = (set) => sum(set, (row) => 30 / row.changeWeight);
    const all = sets.flatMap((set) =>
      costColumns.map((column) => ({
        lead: sum(chosen, (row) => row[column]) - sum(set, (row) => row[column]),
        lost: size(chosen.filter((id) => !set.includes(id))) / 30,
        smaller: (size(chosen) - size(set)) / 30,
      })),
    );
    const equal = all.filter(({ smaller, lost }) => smaller === 0 && lost > 0).map(({ lead, lost }) => lead / lost);
    const pairs = all
      .filter(({ smaller }) => smaller > 0)
      .flatMap((a) =>
        all
          .filter(({ smaller }) => smaller < 0)
          .map((b) => (a.lead / a.smaller - b.lead / b.smaller) / (a.lost / a.smaller - b.lost / b.smaller)),
      );
    for (const method of METHODS.span) {
      const problem = { family: { type: "sets", sets }, elements, chosen, costColumns, method };
      const result = await solveAndVerify(inverseCombinatorial, problem);
      expect(mismatch(result, Math.max(0, ...equal, ...pairs)), `seed ${seed}`).toBeUndefined();
    }
  }
});
