import { createRandom, dot, normOf, ProgramBuilder, Run } from "@io/core-lp/kit";
import { inverseNoisy } from "@io/inverse";
import { expect } from "vitest";
import { FaceProjector } from "../src/polyhedra/faces";

export const METHODS = ["conflict", "decomposition", "two-phase"];
const SMALL = 1e-9;

/** Solves a problem, and requires that no check fails. */
export async function solve(problem, options?) {
  const result = await inverseNoisy.solve(problem, options);
  const { checks } = await inverseNoisy.verify(problem, JSON.parse(JSON.stringify(result)));
  expect(checks.filter(({ outcome }) => outcome === "failed")).toEqual([]);
  return result;
}

const range = (length) => Array.from({ length }, (_, index) => index);
const minus = (one, other) => one.map((value, at) => value - other[at]);
const subsets = (items, size) =>
  size === 0
    ? [[]]
    : items.flatMap((item, at) => subsets(items.slice(at + 1), size - 1).map((rest) => [item, ...rest]));
const distinct = (points) => [...new Map(points.map((x) => [x.map((v) => Math.round(v * 1e7)).join(), x])).values()];

function determinant(matrix) {
  if (matrix.length === 0) return 1;
  const minor = (at) => matrix.slice(1).map((row) => row.toSpliced(at, 1));
  return matrix[0].reduce((sum, value, at) => (value ? sum + (-1) ** at * value * determinant(minor(at)) : sum), 0);
}

/** The vertices and extreme rays of `a·x >= b`, from every choice of rows. */
function generatorsOf(rows, width) {
  const vertices = subsets(rows, width).flatMap((chosen) => {
    const whole = determinant(chosen.map(({ a }) => a));
    if (Math.abs(whole) < SMALL) return [];
    const x = range(width).map((at) => determinant(chosen.map(({ a, b }) => a.with(at, b))) / whole);
    return rows.every(({ a, b }) => dot(a, x) >= b - SMALL) ? [x] : [];
  });
  const rays = subsets(rows, width - 1).flatMap((chosen) => {
    const ray = range(width).map((at) => (-1) ** at * determinant(chosen.map(({ a }) => a.toSpliced(at, 1))));
    if (normOf("linf", ray) < SMALL) return [];
    return [ray, ray.map((value) => -value)].filter((each) => rows.every(({ a }) => dot(a, each) >= -SMALL));
  });
  return { vertices: distinct(vertices), rays: distinct(rays) };
}

/**
 * A small problem with whole coefficients, so that it has degenerate vertices, and now and then ties, equalities that
 * vary, free variables and unbounded experiments. Its decisions are in units of `scale`.
 */
export function randomExperiments(seed, { norm, fit = "vertex", scale = 1, width = 2 + (seed % 2), length = 3 }) {
  const random = createRandom(seed);
  const pick = (...options) => options[random.integer(0, options.length - 1)];
  const names = range(width).map((at) => `x${at}`);
  const boxes = names.map(() => pick([0, 3], [0, 2], [-2, 2], [0, null], [null, 3], [null, null]));
  const senses = range(width + random.integer(-1, 1)).map((row) => (row === 0 ? pick(">=", ">=", "==") : ">="));
  const axis = (at, sign) => names.map((_, column) => (column === at ? sign : 0));
  const bounds = boxes.flatMap(([lower, upper], at) => [
    ...(lower === null ? [] : [{ a: axis(at, 1), b: lower }]),
    ...(upper === null ? [] : [{ a: axis(at, -1), b: -upper }]),
  ]);
  const step = pick(0.5, 0.5, 1e-3, 1e-3, 1e-3);
  const experiments = [];
  for (let tries = 0; experiments.length < length; tries++) {
    if (tries > 200) return randomExperiments(seed + 100_000, { norm, fit, scale, width, length });
    const stated = senses.map(() => ({ a: names.map(() => random.integer(-3, 3)), b: random.integer(-5, 1) }));
    const mirrored = senses[0] === "==" ? [{ a: stated[0].a.map((value) => -value), b: -stated[0].b }] : [];
    const rows = [...stated, ...mirrored, ...bounds];
    const { vertices, rays } = generatorsOf(rows, width);
    if (vertices.length === 0) continue;
    const near = pick(...vertices);
    const noisy = () => near.map((value) => step * Math.round((value + random.uniform(-1, 1)) / step));
    experiments.push({
      stated,
      rows,
      own: [...stated, ...bounds],
      vertices,
      rays,
      readings: range(random.integer(1, 3)).map(noisy),
    });
  }
  const sign = pick(1, -1);
  const reference = names.map(() => random.integer(-4, 4));
  const limits = pick(0, 1) ? names.map(() => pick([null, null], [1, 5], [-4, -1], [0, null], [-3, 3], [2, 2])) : [];
  const hasRelation = limits.length > 0 && pick(false, false, true);
  const scaled = (value) => (value === null ? null : scale * value);
  const problem = {
    model: {
      variables: Object.fromEntries(
        names.map((name, at) => [name, { lower: scaled(boxes[at][0]), upper: scaled(boxes[at][1]) }]),
      ),
      [sign === 1 ? "minimize" : "maximize"]: names.map((name, at) => `${reference[at]}*${name}`).join(" + "),
      constraints: senses.map((sense, row) => `${names.map((x) => `a${row}${x}*${x}`).join(" + ")} ${sense} b${row}`),
    },
    observations: experiments.flatMap(({ stated, readings }, each) =>
      readings.map((reading) => ({
        experiment: `e${each}`,
        ...Object.fromEntries(names.map((name, at) => [name, scale * reading[at]])),
        ...Object.fromEntries(
          stated.flatMap(({ a, b }, row) => [[`b${row}`, scale * b], ...a.map((v, at) => [`a${row}${names[at]}`, v])]),
        ),
      })),
    ),
    allowedCosts: {
      bounds: Object.fromEntries(limits.map((ends, at) => [names[at], ends])),
      constraints: hasRelation ? ["x0 >= x1 + 1"] : [],
    },
    norm,
    fit,
  };
  return { problem, experiments, sign, reference, limits, hasRelation };
}

/** Each vertex or each face as its vertices and rays, with its loss. */
async function choicesOf({ rows, vertices, rays, readings }, { norm, fit }, run) {
  const lossAt = (x) => readings.reduce((sum, reading) => sum + normOf(norm, minus(x, reading)), 0);
  if (fit === "vertex") return vertices.map((x) => ({ points: [x], along: [], loss: lossAt(x) }));
  const dimension = vertices[0].length;
  const inequalities = rows.map(({ a, b }) => ({ indices: range(dimension), values: a, lower: b, upper: Infinity }));
  const projector = new FaceProjector(norm, run);
  const faces = new Map();
  for (const tight of range(dimension + 1).flatMap((size) => subsets(range(rows.length), size))) {
    const points = vertices.filter((x) => tight.every((row) => dot(rows[row].a, x) <= rows[row].b + SMALL));
    const along = rays.filter((ray) => tight.every((row) => dot(rows[row].a, ray) <= SMALL));
    const key = `${points};${along}`;
    if (points.length === 0 || faces.has(key)) continue;
    let loss = 0;
    for (const reading of readings)
      loss += (await projector.nearest({ dimension, inequalities, equalities: [] }, tight, Float64Array.from(reading)))
        .distance;
    faces.set(key, { points, along, loss });
  }
  return [...faces.values()];
}

/** The allowed costs under which no vertex and no ray beats the choices, as changes to `origin`. */
function costsExplaining({ sign, limits, hasRelation }, experiments, choices, origin, column) {
  const builder = new ProgramBuilder();
  origin.forEach((from, at) => {
    const [lower, upper] = limits[at] ?? [null, null];
    builder.addColumn({ lower: (lower ?? -Infinity) - from, upper: (upper ?? Infinity) - from, ...column });
  });
  const atLeast = (a, b) => builder.addRow(a.entries(), b - dot(a, origin), Infinity);
  if (hasRelation) atLeast([1, -1, ...origin.slice(2).fill(0)], 1);
  const moves = choices.flatMap(({ points, along }, each) => [
    ...points.flatMap((point) => experiments[each].vertices.map((other) => minus(other, point))),
    ...experiments[each].rays,
    ...along.map((ray) => ray.map((value) => -value)),
  ]);
  const turned = moves.map((move) => move.map((value) => (Math.abs(value) < SMALL ? 0 : sign * value)));
  for (const move of turned) atLeast(move, 0);
  return { builder, rise: origin.map((_, at) => turned.reduce((sum, move) => sum + move[at], 0)) };
}

/** The least loss and distance for the first experiments, by trying every combination. It is null if none is valid. */
export async function enumerateFits(instance, length = instance.experiments.length) {
  const run = new Run({ seed: 0 });
  const solved = async (builder) => {
    const solver = await run.open(builder.build());
    const solution = await solver.solve();
    solver.close();
    return solution;
  };
  const experiments = instance.experiments.slice(0, length);
  const zeros = instance.reference.map(() => 0);
  let fits = [[]];
  for (const experiment of experiments) {
    const choices = await choicesOf(experiment, instance.problem, run);
    const longer = [];
    for (const fit of fits.flatMap((start) => choices.map((choice) => [...start, choice])))
      if ((await solved(costsExplaining(instance, experiments, fit, zeros).builder)).point) longer.push(fit);
    fits = longer;
  }
  const lossOf = (fit) => fit.reduce((sum, { loss }) => sum + loss, 0);
  let best = null;
  for (const fit of fits.sort((one, other) => lossOf(one) - lossOf(other))) {
    if (best && lossOf(fit) > best.loss + 1e-8) break;
    const { builder, rise } = costsExplaining(instance, experiments, fit, zeros);
    for (const [at, value] of rise.entries()) builder.changeColumn(at, { cost: Math.abs(value) < SMALL ? 0 : -value });
    const { status, objective } = await solved(builder);
    if (status !== "unbounded" && objective > -1e-7) continue;
    const nearest = await solved(
      costsExplaining(instance, experiments, fit, instance.reference, { square: 1 }).builder,
    );
    best = { loss: lossOf(fit), distance: Math.min(best?.distance ?? Infinity, Math.sqrt(nearest.objective)) };
  }
  run.close();
  return best;
}

/** The score by its definition: each vertex of the directions that leave the prediction, against an LP over the cones. */
export async function enumerateScore(fitted, { rows }, prediction) {
  const width = prediction.length;
  const tightAt = (sides, x) => sides.filter(({ a, b }) => a.some(Boolean) && dot(a, x) <= b + SMALL);
  const box = range(width).flatMap((at) =>
    [1, -1].map((sign) => ({ a: range(width).map((to) => (to === at ? sign : 0)), b: -1 })),
  );
  const leaving = tightAt(rows, prediction).map(({ a }) => ({ a, b: 0 }));
  const builder = new ProgramBuilder();
  for (const _ of range(width)) builder.addColumn({ lower: -Infinity });
  for (const [{ own, vertices, rays }, x] of fitted) {
    const sums = range(width).map((at) => [[at, -1]]);
    for (const { a, b } of tightAt(own, x)) {
      const isEquality = vertices.every((v) => dot(a, v) <= b + SMALL) && rays.every((ray) => dot(a, ray) <= SMALL);
      const column = builder.addColumn({ lower: isEquality ? -1 : 0, upper: 1 });
      for (const [at, value] of a.entries()) sums[at].push([column, value / Math.hypot(...a)]);
    }
    for (const terms of sums) builder.addRow(terms, 0, 0);
  }
  const run = new Run({ seed: 0 });
  const solver = await run.open(builder.build());
  let score = 0;
  for (const direction of generatorsOf([...box, ...leaving], width).vertices) {
    solver.setCosts(solver.program.costs.map((_, at) => direction[at] ?? 0));
    score = Math.max(score, -(await solver.solve()).objective);
  }
  run.close();
  return score;
}

/** A shopper with hidden utilities, who buys the best value for money first. */
export function shopper(seed, { products, experiments, noise, readings = 3 }) {
  const random = createRandom(seed);
  const names = range(products).map((at) => `x${at}`);
  const utilities = names.map(() => random.uniform(1, 2));
  const budget = 0.6 * products;
  function purchase(values, prices) {
    const amounts = names.map(() => 0);
    let left = budget;
    for (const at of range(products).sort((one, other) => values[other] / prices[other] - values[one] / prices[one])) {
      amounts[at] = Math.max(0, Math.min(1, left / prices[at]));
      left -= amounts[at] * prices[at];
    }
    return amounts;
  }
  const drawPrices = () => names.map(() => random.uniform(0.5, 1.5));
  const observations = range(experiments).flatMap(() => {
    const prices = drawPrices();
    const entries = () =>
      purchase(utilities, prices).flatMap((amount, at) => [
        [names[at], amount + random.uniform(-noise, noise)],
        [`p${at}`, prices[at]],
      ]);
    return range(readings).map(() => Object.fromEntries(entries()));
  });
  const problem = {
    model: {
      variables: Object.fromEntries(names.map((name) => [name, { upper: 1 }])),
      maximize: names.join(" + "),
      constraints: [`${names.map((name, at) => `p${at}*${name}`).join(" + ")} <= ${budget}`],
    },
    observations,
    allowedCosts: { bounds: { "*": [0.1, 10], x0: [utilities[0], utilities[0]] } },
  };
  return { problem, names, utilities, purchase, drawPrices };
}
