import { createRandom } from "@io/core-lp/kit";

// Small random problems, and their answers from the definition: every plan on a grid, each risk by moving weight.

const NORMS = {
  l1: (vector) => vector.reduce((sum, value) => sum + Math.abs(value), 0),
  l2: (vector) => Math.hypot(...vector),
  linf: (vector) => Math.max(...vector.map(Math.abs)),
};
const DUAL = { l1: "linf", l2: "l2", linf: "l1" };
const PARAMETERS = ["u", "v"];
const REACH = 12;

const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
/** An expression is a coefficient for each variable, and then a constant. */
const valueAt = (expression, plan) => dot(plan, expression) + expression.at(-1);
const written = (expression) =>
  expression.map((value, index) => (index + 1 < expression.length ? `(${value})*x${index}` : `(${value})`)).join(" + ");

/**
 * `variables` is "continuous", "integer" or "binary". `sides` are those that a row may have, "right" or "left".
 * `ambiguity` is "ball", "empirical" or "finite".
 */
export function randomInstance(seed, { variables, sides, ambiguity, mostBlocks = 3 }) {
  const random = createRandom(seed);
  const pick = (options) => options[random.integer(0, options.length - 1)];
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const width = variables === "binary" ? random.integer(3, 6) : 2;
  const [lower, upper] = variables === "binary" ? [0, 1] : [pick([0, 0, -2]), REACH];
  const point = () => many(2, () => random.integer(1, 12) / 2);
  const points = many(random.integer(3, 8), point);
  const shares = pick([0, 1]) ? points.map(() => 1) : points.map((_, index) => random.integer(index ? 0 : 1, 4));
  const weights = shares.map((share) => share / shares.reduce((sum, each) => sum + each));
  const prices = many(random.integer(1, mostBlocks), () => pick([0, 5, 20, 60, 300]));
  const ranges = prices.map(() => [pick([0, 0, 0, 0.1]), pick([0.25, 0.4, 0.5, 0.8])]);
  const constant = (value) => [...many(width, () => 0), value];
  const blocks = many(random.integer(prices.length, mostBlocks), (index) => {
    const risk = pick([0, 0, 0, 0, 0, 1]) ? { fixed: pick([0.25, 0.4]) } : { variable: index % prices.length };
    const radius = ambiguity === "empirical" ? 0 : pick([0.01, 0.05, 0.2, 0.2, index > 0 ? 0 : 0.1]);
    const unit = variables === "binary" ? 3 : 1;
    if (pick(sides) === "right") {
      const certain = [...many(width, () => unit * pick([1, 1, 2, 0, 1, -1])), pick([0, 0, 2])];
      return { risk, radius, certain, gradient: [constant(pick([-1, -1, -2, 1])), constant(pick([0, 0, -1]))] };
    }
    const entry = () => [...many(width, () => pick([1, 1, 0, 0, 2, -1])), pick([0, 0, 0, 0, -1])];
    const gradient = [entry().with(0, 1), entry()];
    return {
      risk,
      radius,
      certain: [...many(width, () => pick([0, 0, 0, -2, 1])), pick([-8, -4, -2, 0, 3])],
      gradient,
    };
  });
  return {
    variables,
    lower,
    upper,
    costs: many(width, () => pick([1, 2, 3, 5, 8, -1])),
    offset: pick([0, 0, 7, -3]),
    sign: pick([1, -1]),
    capacity: pick([Infinity, variables === "binary" ? width - 1 : random.integer(8, 16)]),
    budget: pick([Infinity, Infinity, 0.3, 0.5]),
    norm: pick(["l1", "l2", "linf"]),
    scenarios: ambiguity === "finite" ? many(random.integer(1, 4), point) : undefined,
    prices,
    ranges,
    blocks,
    points,
    weights,
  };
}

export function toProblem(instance) {
  const { variables, lower, upper, costs, prices, ranges, sign, capacity, budget, norm, scenarios } = instance;
  const risks = prices.map((_, index) => `risk${index}`);
  const cost = [written([...costs, instance.offset]), ...risks.map((risk, index) => `${prices[index]}*${risk}`)];
  const record = ([u, v]) => ({ u, v });
  const slack = ({ certain, gradient }) =>
    [written(certain), ...gradient.map((entry, axis) => `${PARAMETERS[axis]}*(${written(entry)})`)].join(" + ");
  return {
    model: {
      variables: Object.fromEntries([
        ...costs.map((_, index) => [`x${index}`, { type: variables, lower, upper }]),
        ...risks.map((risk, index) => [risk, { lower: ranges[index][0], upper: ranges[index][1] }]),
      ]),
      [sign > 0 ? "minimize" : "maximize"]: `${sign}*(${cost.join(" + ")})`,
      constraints: [
        ...(capacity < Infinity ? [`${costs.map((_, index) => `x${index}`).join(" + ")} <= ${capacity}`] : []),
        ...(budget < Infinity ? [`${risks.join(" + ")} <= ${budget}`] : []),
      ],
    },
    chance: instance.blocks.map((block) => ({
      constraints: [`${slack(block)} >= 0`],
      risk: block.risk.fixed ?? risks[block.risk.variable],
      radius: block.radius,
    })),
    samples: instance.points.map((point, index) => ({ ...record(point), probability: instance.weights[index] })),
    ambiguity: {
      type: "wasserstein",
      radius: 0,
      norm,
      ...(scenarios && { support: { scenarios: scenarios.map(record) } }),
    },
  };
}

function worstCase({ points, weights, scenarios, norm }, { certain, gradient, radius }, plan, tolerance) {
  const slopes = gradient.map((entry) => valueAt(entry, plan));
  const steepness = NORMS[DUAL[norm]](slopes);
  const slack = (point) => valueAt(certain, plan) + dot(slopes, point);
  const fails = (point) => slack(point) < -tolerance;
  if (radius === 0 || steepness < 1e-8) return dot(weights, points.map(fails));
  const failing = scenarios && [...scenarios, ...points].filter(fails);
  const distance = (point) =>
    failing
      ? Math.min(...failing.map((other) => NORMS[norm](other.map((value, axis) => value - point[axis]))))
      : Math.max(0, slack(point)) / steepness;
  let [moved, left] = [0, radius];
  for (const [far, weight] of points
    .map((point, index) => [distance(point), weights[index]])
    .sort(([a], [b]) => a - b)) {
    if (far === Infinity) break;
    const part = far > 0 ? Math.min(weight, left / far) : weight;
    [moved, left] = [moved + part, left - part * far];
  }
  return moved;
}

/** The cost of a plan with its least risks, or infinity if it is not safe. */
export function costOf(instance, plan, tolerance = 1e-12) {
  const { costs, prices, ranges, capacity, budget, offset } = instance;
  if (plan.reduce((sum, value) => sum + value) > capacity + tolerance) return Infinity;
  const risks = ranges.map(([least]) => least);
  for (const block of instance.blocks) {
    const { fixed, variable } = block.risk;
    const worst = worstCase(instance, block, plan, tolerance);
    if (worst > (fixed ?? ranges[variable][1]) + tolerance) return Infinity;
    if (fixed === undefined) risks[variable] = Math.max(risks[variable], worst);
  }
  if (risks.reduce((sum, risk) => sum + risk) > budget + tolerance) return Infinity;
  return dot(costs, plan) + dot(prices, risks) + offset;
}

const steps = (from, to, step) => Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);
const grid = (axes) =>
  axes.reduce((plans, axis) => plans.flatMap((plan) => axis.map((value) => [...plan, value])), [[]]);

/** The optimum over whole plans. Over continuous ones it is the best of ever finer grids, and so no less. */
export function bestOnGrid(instance) {
  const { variables, lower, upper, costs } = instance;
  const ranked = (plans) =>
    plans
      .map((plan) => ({ plan, cost: costOf(instance, plan) }))
      .filter(({ cost }) => cost < Infinity)
      .sort((a, b) => a.cost - b.cost);
  const isWhole = variables !== "continuous";
  let best = ranked(grid(costs.map(() => steps(lower, upper, isWhole ? 1 : 1 / 4)))).slice(0, 3);
  for (let step = 1 / 8; !isWhole && step > 1e-5; step /= 2) {
    const near = (value) => steps(value - 3 * step, value + 3 * step, step).filter((at) => at >= lower && at <= upper);
    best = best.map(({ plan }) => ranked(grid(plan.map(near)))[0]);
  }
  return Math.min(...best.map(({ cost }) => cost));
}

/** What is wrong with the result of an exact method, if anything. */
export function faultOf(instance, result, best = bestOnGrid(instance)) {
  const { status, solution, objective } = result;
  if (status === "infeasible") return best < Infinity ? `infeasible, but a plan costs ${best}` : undefined;
  if (status !== "optimal") return `${status} at ${objective}, with the bound ${result.bound}`;
  const cost = instance.sign * objective;
  const plan = instance.costs.map((_, index) => solution[`x${index}`]);
  const recomputed = costOf(instance, plan, 1e-6);
  const tolerance = 3e-6 * Math.max(1, Math.abs(cost));
  if (!(Math.abs(recomputed - cost) <= tolerance)) return `the plan costs ${recomputed}, and not ${cost}`;
  return cost > best + tolerance ? `${cost}, but a plan costs ${best}` : undefined;
}
