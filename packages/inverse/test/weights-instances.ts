// Small random weighting problems, and their answers from one plain LP over every vertex.
import { coreLpModel } from "@io/core-lp";
import { createRandom } from "@io/core-lp/kit";
import { dot, randomInstance, sumOf, vectorOf } from "./instances";

export const EXACT_METHODS = ["level", "cutting-plane", "projected-gradient", "heavy-ball", "frank-wolfe"];

/** `randomInstance` with features. Under `isPositive`, each is positive on the whole model. */
export function weightedInstance(seed, shape, { count = 3, isPositive = false, scale = 1 } = {}) {
  const { random, names, sign, plans, problem } = randomInstance(seed, shape);
  const labels = Array.from({ length: count }, (_, feature) => `f${feature}`);
  const lines = labels.map(() => names.map(() => scale * random.integer(isPositive ? 0 : -6, 9)));
  const constants = labels.map(() => scale * random.integer(1, 9));
  const featuresOf = (point) => lines.map((line, feature) => dot(line, point) + constants[feature]);
  const features = vectorOf(
    labels,
    lines.map((line, feature) => `${sumOf(line, names)} + ${constants[feature]}`),
  );
  const observations = problem.observations?.map((record, index) => ({ ...record, weight: plans[index].weight }));
  return {
    random,
    labels,
    sign,
    plans: plans.map(({ point, vertices, weight }) => ({
      weight,
      observed: featuresOf(point),
      rivals: vertices.map(featuresOf),
    })),
    problem: { ...problem, features, observations },
  };
}

/** The loss of some weights, by the definition. */
export function lossAt({ sign, plans }, weights, { loss, aggregate = loss === "relative" ? "max" : "mean" } = {}) {
  const losses = plans.map(({ observed, rivals }) => {
    const optimum = sign * Math.min(...rivals.map((rival) => sign * dot(rival, weights)));
    return (sign * (dot(observed, weights) - optimum)) / (loss === "relative" ? optimum : 1);
  });
  const shares = plans.map(({ weight }) => weight);
  return aggregate === "max" ? Math.max(...losses) : dot(shares, losses) / shares.reduce((sum, share) => sum + share);
}

function minimizeOverWeights({ labels }, { bounds = {}, constraints = [] } = {}, { free = [], rows, objective }) {
  const variables = Object.fromEntries([
    ...labels.map((label) => [label, { lower: bounds[label]?.[0] ?? 0, upper: bounds[label]?.[1] ?? null }]),
    ...free.map((name) => [name, { lower: null }]),
  ]);
  const all = [`${labels.join(" + ")} == 1`, ...constraints, ...rows];
  return coreLpModel
    .solve({ model: { variables, minimize: objective, constraints: all } })
    .then((result) => result.objective);
}

/** The absolute loss as a column `loss` of an LP. */
function lossProgram({ labels, sign, plans }, aggregate) {
  const gaps = plans.map((_, index) => `gap${index}`);
  const total = plans.reduce((sum, { weight }) => sum + weight, 0);
  const rows = plans.flatMap(({ observed, rivals }, index) =>
    rivals.map((rival) => {
      const gain = observed.map((value, at) => Number((sign * (value - rival[at])).toFixed(10)));
      return `${gaps[index]} >= ${sumOf(gain, labels)}`;
    }),
  );
  const shares = plans.map(({ weight }) => weight / total);
  rows.push(...(aggregate === "max" ? gaps.map((gap) => `loss >= ${gap}`) : [`loss >= ${sumOf(shares, gaps)}`]));
  return { free: ["loss", ...gaps], rows };
}

export const leastLoss = (instance, { aggregate, allowedWeights }) =>
  minimizeOverWeights(instance, allowedWeights, { ...lossProgram(instance, aggregate), objective: "loss" });

/** The least value of a linear expression over the weights of least loss. */
export async function leastAmongBest(instance, problem, objective) {
  const { free, rows } = lossProgram(instance, problem.aggregate);
  const held = `loss <= ${(await leastLoss(instance, problem)) + 1e-9}`;
  return minimizeOverWeights(instance, problem.allowedWeights, { free, rows: [...rows, held], objective });
}

/** The least largest relative loss, by bisection on whether some weights keep every loss below a level. */
export async function leastRelativeLoss(instance) {
  const { labels, sign, plans } = instance;
  let [low, high] = [0, 64];
  while (high - low > 1e-7) {
    const level = (low + high) / 2;
    const rows = plans.flatMap(({ observed, rivals }) =>
      rivals.map((rival) => {
        const excess = observed.map((value, at) => sign * (value - rival[at]) - level * rival[at]);
        return `excess >= ${sumOf(excess, labels)}`;
      }),
    );
    const excess = await minimizeOverWeights(instance, {}, { free: ["excess"], rows, objective: "excess" });
    if (excess <= 0) high = level;
    else low = level;
  }
  return high;
}

/** Knapsacks that differ in capacity, each packed as well as possible under hidden weights. */
export function packedKnapsacks(seed, { items = 8, count = 3, observations }) {
  const random = createRandom(seed);
  const names = Array.from({ length: items }, (_, item) => `x${item}`);
  const labels = Array.from({ length: count }, (_, feature) => `f${feature}`);
  const raw = labels.map(() => random.uniform(0.2, 1));
  const hidden = raw.map((weight) => weight / raw.reduce((sum, each) => sum + each));
  const sizes = names.map(() => random.integer(2, 9));
  const packings = Array.from({ length: 2 ** items }, (_, bits) => names.map((_, item) => (bits >> item) & 1));
  const days = Array.from({ length: observations }, () => {
    const lines = labels.map(() => names.map(() => random.integer(0, 40)));
    const room = random.integer(10, 25);
    const bestUnder = (weights) => {
      const prices = names.map((_, item) => lines.reduce((sum, line, at) => sum + weights[at] * line[item], 0));
      return packings
        .filter((packing) => dot(packing, sizes) <= room)
        .reduce((best, packing) => (dot(packing, prices) > dot(best, prices) ? packing : best));
    };
    const features = vectorOf(
      labels,
      lines.map((line) => sumOf(line, names)),
    );
    return { bestUnder, record: { solution: vectorOf(names, bestUnder(hidden)), rhs: { room }, features } };
  });
  const model = {
    variables: Object.fromEntries(names.map((name) => [name, { type: "binary" }])),
    maximize: 0,
    constraints: { room: `${sumOf(sizes, names)} <= 1` },
  };
  return { hidden, days, model, features: days[0].record.features };
}
