import {
  facilityLocationCapacitated as capacitated,
  facilityLocationCovering as covering,
  facilityLocationTradeoff as tradeoff,
  facilityLocationCoveringUpgrade as upgrade,
} from "@io/facility-location";
import { describe, expect, test } from "vitest";

const chartsOf = async (kind, problem) => kind.view(problem, await kind.solve(problem)).charts;
const rolesOf = ({ nodes }) => Object.fromEntries(nodes.map(({ label, series }) => [label, series]));
const linksOf = ({ nodes, links }) => links.map(({ from, to, weight }) => [nodes[from].label, nodes[to].label, weight]);
const rowsOf = ({ labels, series }) => labels.map((label, row) => [label, ...series.map(({ values }) => values[row])]);
const pointsOf = ({ layers }, name, mark) =>
  layers.find((layer) => layer.name === name && layer.mark === mark).points.map(({ x, y }) => [x, y]);
const typesOf = (charts) => charts.map(({ type }) => type);

describe("covering", () => {
  const COAST = {
    sites: [
      { id: "hill", x: 0, y: 0 },
      { id: "port", x: 9, y: 0 },
    ],
    customers: [
      { id: 7, x: 1, y: 1, demand: 40 },
      { id: "__proto__", x: 8, y: 0, demand: 30 },
      { id: "elm", x: 9, y: 2, demand: 25 },
    ],
    radius: 3,
    maxOpen: 1,
  };

  test("maps who is covered, with the links of the map for a GIS", async () => {
    const result = await covering.solve(COAST);
    const [map, bars, ...rest] = covering.view(COAST, result).charts;
    expect(map.nodes.map(({ series }) => series)).toEqual([
      "Not covered",
      "Covered",
      "Covered",
      "Closed site",
      "Open site",
    ]);
    expect(map.nodes[0]).toMatchObject({ label: "7", place: [1, 1], weight: 40 });
    const links = (await covering.toMap(COAST, result)).features.filter(({ facts }) => facts.role === "link");
    expect(linksOf(map)).toEqual(links.map(({ facts }, link) => [facts.site, facts.customer, [30, 25][link]]));
    expect(rowsOf(bars)).toEqual([
      ["No site", null, 40],
      ["port", 55, null],
    ]);
    expect(rest).toEqual([]);
  });

  test("without coordinates the bars lead, and count a cover only in its scenarios", async () => {
    const [bars, diagram, scenarios] = await chartsOf(covering, {
      sites: [{ id: "shut", status: "Closed" }, { id: "mast" }],
      customers: [{ id: "a" }, { id: "b" }],
      covers: [
        { site: "mast", customer: "a" },
        { site: "mast", customer: "b", scenario: "dry" },
      ],
      samples: [
        { scenario: "dry", probability: 0.25, a: 4, b: 8 },
        { scenario: "wet", probability: 0.75, a: 8, b: 20 },
      ],
    });
    expect(rowsOf(bars)).toEqual([
      ["No site", null, 15],
      ["mast", 9, null],
    ]);
    expect(rolesOf(diagram)).toEqual({ a: "Covered", b: "Covered in some scenarios", mast: "Open site" });
    expect(linksOf(diagram)).toEqual([
      ["mast", "a", 7],
      ["mast", "b", 2],
    ]);
    expect(rowsOf(scenarios)).toEqual([
      ["dry", 12, 12],
      ["wet", 8, 28],
    ]);
  });

  test("many customers without coordinates get only bars", async () => {
    const customers = Array.from({ length: 200 }, (_, id) => ({ id }));
    const distances = customers.map(({ id }) => ({ site: 1, customer: id, distance: id }));
    const charts = await chartsOf(covering, { sites: [{}], customers, distances, radius: 149 });
    expect(charts.map(rowsOf)).toEqual([
      [
        ["No site", null, 50],
        ["1", 150, null],
      ],
    ]);
  });

  test("a plan that opens nothing covers nobody", async () => {
    const [map, bars] = await chartsOf(covering, { ...COAST, maxOpen: 0 });
    expect([map.links, rowsOf(bars)]).toEqual([[], [["No site", null, 95]]]);
  });
});

describe("capacitated", () => {
  const TOWNS = {
    sites: [
      { id: "near", lat: 50, lon: 0, capacity: 15 },
      { id: "far", lat: 51, lon: 0, capacity: 30 },
    ],
    customers: [
      { id: "elm", lat: 50.1, lon: 0, demand: 20 },
      { id: "oak", lat: 58, lon: 0, demand: 4, penalty: 1 },
    ],
  };
  const samples = [
    { elm: 10, oak: 2 },
    { elm: 30, oak: 6 },
  ];

  test("known demand gives the shipments, and each load beside its capacity", async () => {
    const [map, bars, ...rest] = await chartsOf(capacitated, TOWNS);
    expect(map.onGlobe).toBe(true);
    expect(map.nodes[0].place).toEqual([0, 50.1]);
    expect(linksOf(map)).toEqual([
      ["near", "elm", 15],
      ["far", "elm", 5],
    ]);
    expect(rolesOf(map)).toMatchObject({ elm: "Served", oak: "Not served" });
    expect(rowsOf(bars)).toEqual([
      ["near", 15, 15],
      ["far", 5, 30],
    ]);
    expect(rest).toEqual([]);
  });

  test("fixed shares are drawn at the mean demand", async () => {
    const [, bars] = await chartsOf(capacitated, { ...TOWNS, samples, allocation: "fixed" });
    expect(rowsOf(bars)).toEqual([
      ["near", 10, 15],
      ["far", 10, 30],
    ]);
  });

  test("shipments that adapt give the cheapest lanes, and the total demand against the capacity", async () => {
    const ambiguity = { type: "moment", support: { bounds: { elm: [0, 40], oak: [0, 8] } } };
    const [map, , total] = await chartsOf(capacitated, { ...TOWNS, samples, ambiguity });
    expect(linksOf(map)).toEqual([["near", "elm", 20]]);
    expect(rolesOf(map).oak).toBe("Left to its penalty");
    expect(pointsOf(total, "Samples", "steps")).toEqual([
      [12, 1],
      [12, 0.5],
      [36, 0],
    ]);
    expect(pointsOf(total, "Worst case", "steps")).toEqual([
      [0, 1],
      [0, 0.5],
      [48, 0],
    ]);
    expect(total.layers.at(-1).value).toBe(45);
  });

  test("moments need no samples", async () => {
    const ambiguity = { type: "moment", mean: { elm: 12, oak: 1 }, support: { bounds: { elm: [0, 40], oak: [0, 8] } } };
    const [map] = await chartsOf(capacitated, { ...TOWNS, ambiguity });
    expect(linksOf(map)).toEqual([["near", "elm", 12]]);
  });

  test("an infeasible problem shows who is out of reach", async () => {
    const customers = TOWNS.customers.map(({ penalty, ...row }) => row);
    const [map] = await chartsOf(capacitated, { ...TOWNS, customers, radius: 200 });
    expect(rolesOf(map)).toEqual({ elm: "Customer", oak: "Out of every site's reach", near: "Site", far: "Site" });
  });
});

describe("tradeoff", () => {
  // Without the depot it costs 50 + 50θ, and with it 70 + 10θ.
  const TOWN = {
    sites: [{ id: "depot", fixedCost: 60, x: 1, y: 0 }],
    customers: [{ id: "town", penalty: 5, x: 0, y: 0 }],
    samples: [{ town: 10 }],
    ambiguity: { type: "wasserstein", radius: 10, support: { bounds: { town: [0, 40] } } },
  };

  test("each plan has its part of the envelope", async () => {
    const [envelope, costs, map] = await chartsOf(tradeoff, TOWN);
    expect(pointsOf(envelope, "Plan 1: 0 sites", "line")).toEqual([
      [0, 50],
      [0.5, 75],
    ]);
    expect(pointsOf(envelope, "Plan 2: depot", "line")).toEqual([
      [0.5, 75],
      [1, 80],
    ]);
    expect(costs.rows.map(({ from, to }) => [from, to])).toEqual([
      [50, 100],
      [70, 80],
    ]);
    expect(linksOf(map)).toEqual([["depot", "town", 10]]);
  });

  test("one level is a dot on its plan's line", async () => {
    const charts = await chartsOf(tradeoff, { ...TOWN, pessimism: 0.75 });
    expect(typesOf(charts)).toEqual(["plane", "network"]);
    expect(pointsOf(charts[0], "depot", "dots")).toEqual([[0.75, 77.5]]);
  });

  test("what is not proven shows its bounds", async () => {
    const levels = [
      { pessimism: 0, bound: 45 },
      { pessimism: 1, bound: 70 },
    ];
    const result = { ...(await tradeoff.solve(TOWN)), status: "feasible", certificate: { levels, pieces: [] } };
    expect(pointsOf(tradeoff.view(TOWN, result).charts[0], "No plan costs less", "line")).toEqual([
      [0, 45],
      [1, 70],
    ]);
  });
});

describe("covering-upgrade", () => {
  const PASS = {
    edges: [
      { id: "lane", from: "town", to: "fork", length: 5 },
      { id: "pass", from: "fork", to: "farm", length: 20, maxReduction: 8, unitCost: 2 },
      { id: "track", from: "farm", to: "hut", length: 9 },
    ],
    sites: [{ id: "town", x: 0, y: 0 }],
    customers: [
      { id: "town", demand: 5 },
      { id: "farm", demand: 3, x: 2, y: 0 },
      { id: "hut", x: 3, y: 1 },
    ],
    radius: 20,
    maxOpen: 1,
    budget: 12,
  };

  test("draws the whole network though a junction has no place", async () => {
    const [map, gain, edges] = await chartsOf(upgrade, PASS);
    expect(rolesOf(map)).toEqual({ town: "Open site", fork: "Junction", farm: "Covered", hut: "Not covered" });
    expect(map.links.map(({ series }) => series)).toEqual(["Route to a site", "Shortened", "Edge"]);
    expect(map.nodes.some(({ place }) => place)).toBe(false);
    expect([rowsOf(gain), gain.rules[0].value]).toEqual([
      [
        ["With upgrades", 8],
        ["Without", 5],
      ],
      9,
    ]);
    expect(edges.rows).toEqual([{ label: "pass (fork – farm)", from: 20, to: 15 }]);
  });

  test("is a map once every node has a place, and alone if nothing is shortened", async () => {
    const customers = [...PASS.customers, { id: "fork", demand: 0, x: 1, y: 0 }];
    const charts = await chartsOf(upgrade, { ...PASS, customers, budget: 0 });
    expect(charts.map(({ nodes }) => nodes.map(({ place }) => place[0]))).toEqual([[0, 1, 2, 3]]);
  });

  test("a result without an answer has no charts, and its problem is not read", async () => {
    const result = { ...(await upgrade.solve(PASS)), status: "unknown", objective: null, open: null };
    expect(upgrade.view({ ...PASS, radius: -1 }, result).charts).toEqual([]);
  });
});
