import { coreLpModel } from "@io/core-lp";
import { createRandom } from "@io/core-lp/kit";
import { dot, sumOf } from "./instances";

export const HEURISTICS = ["ensemble", "boosted-ensemble", "independent-ensemble", "stochastic-descent"];

const sum = (items, of) => items.reduce((all, item) => all + of(item), 0);

/** A grid with some diagonals. Small `people` make ties in votes and populations common. */
export function gridMap(seed, rows, columns, people = 100) {
  const random = createRandom(seed);
  const [units, edges] = [[], []];
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) {
      const [votesA, votesB, others] = [0, 0, 1].map((least) => random.integer(least, people));
      const isInland = row % (rows - 1) > 0 && column % (columns - 1) > 0;
      units.push({
        id: `${row}-${column}`,
        population: votesA + votesB + others,
        votesA,
        votesB,
        area: random.uniform(1, 5),
        x: column + random.uniform(-0.4, 0.4),
        y: -row + random.uniform(-0.4, 0.4),
        outerBorder: isInland ? 0 : random.integer(1, 4),
      });
      const link = (up, left) =>
        edges.push({ from: `${row}-${column}`, to: `${row - up}-${column - left}`, length: random.integer(0, 3) });
      if (row > 0) link(1, 0);
      if (column > 0) link(0, 1);
      if (row > 0 && column > 0 && random.integer(0, 2) === 0) link(1, 1);
    }
  return { units, edges };
}

/** Districts that are bands of a grid's rows. */
export const bands = ({ units }, height) =>
  Object.fromEntries(units.map(({ id }) => [id, `band ${Math.floor(Number.parseInt(id, 10) / height)}`]));

const districtsOf = (units, plan) =>
  [...new Set(Object.values(plan))].map((name) => units.filter(({ id }) => plan[id] === name));

function isConnected(members, edges) {
  const [ids, reached] = [new Set(members.map(({ id }) => id)), new Set([members[0].id])];
  for (const id of reached)
    for (const { from, to } of edges) {
      if (from === id && ids.has(to)) reached.add(to);
      if (to === id && ids.has(from)) reached.add(from);
    }
  return reached.size === ids.size;
}

/** Every metric, straight from its definition. */
export function measure({ units, edges }, plan) {
  const districts = districtsOf(units, plan);
  const ideal = sum(units, (unit) => unit.population) / districts.length;
  const spread = (members) =>
    Math.min(...members.map((at) => sum(members, ({ area, x, y }) => area * Math.hypot(x - at.x, y - at.y))));
  const border = sum(units, (unit) => unit.outerBorder);
  const cut = sum(edges, ({ from, to, length }) => (plan[from] === plan[to] ? 0 : length));
  const wasted = sum(districts, (members) => {
    const [a, b] = [sum(members, (unit) => unit.votesA), sum(members, (unit) => unit.votesB)];
    return a > b ? a - (a + b) / 2 - b : a - (b - (a + b) / 2);
  });
  const wasteA = wasted / sum(units, (unit) => unit.votesA + unit.votesB);
  return {
    imbalance: Math.max(...districts.map((own) => Math.abs(sum(own, (unit) => unit.population) - ideal) / ideal)),
    compactness: sum(districts, spread) / spread(units),
    perimeter: (border + 2 * cut) / (districts.length * border),
    wasteA,
    wasteB: -wasteA,
    efficiencyGap: Math.abs(wasteA),
  };
}

/** Tries every way to label the units. */
export function allPlans(map, districts) {
  const plans = [];
  const extend = (labels, used) => {
    if (labels.length < map.units.length) {
      for (let label = 0; label <= Math.min(used, districts - 1); label++)
        extend([...labels, label], Math.max(used, label + 1));
      return;
    }
    const plan = Object.fromEntries(map.units.map(({ id }, at) => [id, `d${labels[at]}`]));
    if (used === districts && districtsOf(map.units, plan).every((members) => isConnected(members, map.edges)))
      plans.push({ plan, values: measure(map, plan) });
  };
  extend([], 0);
  return plans;
}

const METRIC_SETS = [
  ["imbalance", "compactness", "efficiencyGap"],
  ["imbalance", "perimeter", "wasteA"],
  ["wasteB", "compactness", "perimeter", "imbalance"],
  ["perimeter", "efficiencyGap", "wasteB"],
  ["compactness", "wasteA"],
];

/** A problem with its rivals. Its enacted plan is any plan, or metrics near a plan's. */
export function districtingInstance(seed, [rows, columns]) {
  const random = createRandom(-seed - 1);
  const map = gridMap(seed, rows, columns, [100, 3, 2_000_000][seed % 3]);
  const [districts, metrics] = [random.integer(2, 3), METRIC_SETS[seed % METRIC_SETS.length]];
  const plans = allPlans(map, districts);
  const { plan, values } = plans[random.integer(0, plans.length - 1)];
  const maxImbalance = random.integer(0, 2) === 0 ? values.imbalance : undefined;
  const isStated = random.integer(0, 2) === 0;
  const enacted = Object.fromEntries(
    metrics.map((name) => [name, values[name] + (isStated ? random.uniform(-0.3, 0.05) : 0)]),
  );
  const rules = random.integer(0, 2) === 0 ? [`${metrics[0]} >= 0.5*${metrics[1]} + 0.1`] : [];
  return {
    problem: {
      ...map,
      ...(isStated ? { metricValues: enacted, districts } : { plan }),
      metrics,
      maxImbalance,
      allowedWeights: { constraints: rules },
    },
    gains: plans
      .filter((other) => other.values.imbalance <= (maxImbalance ?? Infinity) + 1e-12)
      .map((other) => metrics.map((name) => enacted[name] - other.values[name])),
  };
}

export const lossAt = ({ gains }, weights) => Math.max(...gains.map((gain) => dot(gain, Object.values(weights))));

/** One LP over all plans. By default it finds the least loss. */
export async function overAllPlans({ problem: { metrics, allowedWeights }, gains }, minimize = "loss", most = null) {
  const { objective } = await coreLpModel.solve({
    model: {
      variables: { ...Object.fromEntries(metrics.map((name) => [name, {}])), loss: { lower: null, upper: most } },
      minimize,
      constraints: [
        `${metrics.join(" + ")} == 1`,
        ...(allowedWeights?.constraints ?? []),
        ...gains.map(
          (gain) =>
            `${sumOf(
              gain.map((value) => (Math.abs(value) < 1e-12 ? 0 : 1000 * value)),
              metrics,
            )} <= 1000*loss`,
        ),
      ],
    },
  });
  return objective;
}
