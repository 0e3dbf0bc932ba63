import { createRandom, ProgramBuilder, Run } from "@io/core-lp/kit";

// Small random problems in two parameters, and their answers from the full matrix game: every plan against a primal
// adversary on every point that can matter. Costs are convex in the parameters and penalties are piecewise linear, so
// those points are the crossings of the lines on which the support ends or a penalty bends.

const range = (length) => Array.from({ length }, (_, index) => index);
const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
const NORMS = {
  l1: (u, v) => Math.abs(u) + Math.abs(v),
  l2: Math.hypot,
  linf: (u, v) => Math.max(Math.abs(u), Math.abs(v)),
};
/** An open end stands this far off, which no sample can reach with all its mass. */
const FAR = 2000;

/** An affine form is `[constant, per a, per b]`. */
const at = (form, [a, b]) => form[0] + form[1] * a + form[2] * b;

export function randomInstance(seed, { hasRecourse, isMixed = false }) {
  const random = createRandom(seed);
  const whole = (low, high) => random.integer(low, high);
  const pick = (...choices) => choices[whole(0, choices.length - 1)];
  const form = (size, slope) => [whole(-size, size), whole(-slope, slope), whole(-slope, slope)];
  const type = pick(
    "box",
    "box",
    "polytope",
    "scenarios",
    "moment",
    "listed moment",
    hasRecourse ? "box" : "open",
    "empirical",
  );
  const isListed = ["scenarios", "listed moment", "empirical"].includes(type);
  const isSeparate = !hasRecourse && whole(0, 3) === 0;

  // Among close rivals, drawing lots usually pays.
  const isChoice = whole(0, 1) === 0;
  const variables = range(3).map((index) => {
    const [lower, upper] = isSeparate || isChoice ? [0, 1] : pick([0, 1], [0, 1], [-1, 1], [0, 2]);
    const cost = form(isChoice ? 1 : 6, hasRecourse ? pick(0, 1) : 3).map((value, part) =>
      isSeparate && part > 0 && part !== index + 1 ? 0 : value,
    );
    return { lower, upper, isWhole: !(isMixed && index === 2), cost };
  });
  // A continuous variable has coefficients of 1 at most, so that its corners are whole.
  const rows = range(whole(0, isChoice ? 0 : 2)).map(() => ({
    factors: variables.map(({ isWhole }) => (isWhole ? whole(-1, 2) : whole(0, 1))),
    relation: pick("<=", ">=", ">=", "=="),
    side: whole(0, 2),
  }));
  if (isChoice && !hasRecourse) {
    for (const { cost } of variables) cost[0] -= 4 * (cost[1] + cost[2]);
  }
  if (isChoice) rows.push({ factors: [1, 1, 1], relation: "==", side: whole(1, 2) });
  const recourse = hasRecourse && {
    variables: range(3).map(() => ({
      lower: pick(0, 0, -2),
      upper: pick(null, null, null, 16),
      cost: isListed && whole(0, 2) === 0 ? [whole(2, 9), whole(0, 1), 0] : [whole(1, 6), 0, 0],
    })),
    rows: range(3).map((row) => ({
      own: range(3).map((column) => (column === row ? 1 : pick(0, 0, 0, 1, -1))),
      plan: range(3).map((column) => (column === row ? [whole(2, 12), pick(0, 0, 1), 0] : [pick(0, 0, 2), 0, 0])),
      side: form(4, 2).map((value, part) => (isChoice && part === 0 ? 6 : value)),
    })),
  };
  const bounds = range(2).map(() => pick([0, 8], [-3, 6], [1, 9], [0, 8], [-3, 6], [1, 9], [4, 4]));
  const inside = () => bounds.map(([low, high]) => whole(low, high));
  const samples = range(whole(1, 3)).map(() => ({ point: inside(), weight: whole(1, 3) }));
  const total = samples.reduce((sum, { weight }) => sum + weight, 0);
  for (const sample of samples) sample.weight /= total;
  const mean = range(2).map((index) => samples.reduce((sum, { point, weight }) => sum + weight * point[index], 0));
  const cut = [whole(1, 2), pick(-1, 1)];
  const isCut = type === "polytope" || (["moment", "open"].includes(type) && whole(0, 2) === 0);
  return {
    type,
    variables,
    rows,
    recourse,
    lone: form(20, pick(0, 2)),
    sign: pick(1, -1),
    samples,
    bounds: type === "open" ? bounds.map((ends) => ends.map((end) => pick(end, null, null))) : bounds,
    cut: isCut && { factors: cut, side: Math.max(...samples.map(({ point }) => dot(cut, point))) + whole(0, 3) },
    scenarios: [...range(4).map(inside), ...(type === "listed moment" ? samples.map(({ point }) => point) : [])],
    norm: type === "scenarios" ? pick("l1", "l2", "linf") : hasRecourse ? "l1" : pick("l1", "l1", "linf"),
    radius: pick(0, 0.5, 1, 2, 2, 3, 5, 100),
    means: mean.map((center) => pick([center, center], [center - 1, center + 1], [center - 3, center + 3])),
    deviations: range(2).map(() => pick(null, 2, 4)),
    meanSum: pick(null, mean[0] + mean[1] + 0.5),
  };
}

/** The problem, with its costs in another unit and its parameters in another unit and about another origin. */
export function problemOf(instance, { costUnit = 1, unit = 1, origin = 0 } = {}) {
  const { type, variables, rows, recourse, sign, samples, bounds, cut } = instance;
  const moved = (value) => (value === null ? null : origin + unit * value);
  const [a, b] = ["a", "b"].map((name) => `((${name} - ${origin})/${unit})`);
  const text = ([constant, ...slopes]) =>
    `(${[constant, ...slopes.flatMap((slope, index) => (slope ? [`${slope}*${[a, b][index]}`] : []))].join(" + ")})`;
  const sum = (terms) => terms.join(" + ");
  const objective = (terms) => ({ [sign > 0 ? "minimize" : "maximize"]: `${sign * costUnit}*(${sum(terms)})` });
  const record = ([a, b]) => ({ a: moved(a), b: moved(b) });
  const isListed = type === "scenarios" || type === "listed moment";
  const support = isListed
    ? { scenarios: instance.scenarios.map(record) }
    : {
        bounds: { a: bounds[0].map(moved), b: bounds[1].map(moved) },
        constraints: cut ? [`${text([0, ...cut.factors])} <= ${cut.side}`] : [],
      };
  const byName = (values) =>
    Object.fromEntries(values.flatMap((value, index) => (value === null ? [] : [["ab"[index], value]])));
  const moments = {
    type: "moment",
    mean: byName(instance.means.map((ends) => ends.map(moved))),
    meanAbsoluteDeviation: byName(instance.deviations.map((cap) => cap && cap * unit)),
    expectations: instance.meanSum === null ? [] : [`${a} + ${b} <= ${instance.meanSum}`],
    support,
  };
  const ball = { type: "wasserstein", radius: instance.radius * unit, norm: instance.norm, support };
  return {
    firstStage: {
      variables: Object.fromEntries(
        variables.map(({ lower, upper, isWhole }, index) => [
          `x${index}`,
          { type: isWhole ? "integer" : "continuous", lower, upper },
        ]),
      ),
      ...objective([text(instance.lone), ...variables.map(({ cost }, index) => `${text(cost)}*x${index}`)]),
      constraints: rows.map(
        ({ factors, relation, side }) =>
          `${sum(factors.map((factor, index) => `${factor}*x${index}`))} ${relation} ${side}`,
      ),
    },
    ...(recourse && {
      secondStage: {
        variables: Object.fromEntries(
          recourse.variables.map(({ lower, upper }, index) => [`y${index}`, { lower, upper }]),
        ),
        ...objective(recourse.variables.map(({ cost }, index) => `${text(cost)}*y${index}`)),
        constraints: recourse.rows.map(({ own, plan, side }) => {
          const terms = [
            ...own.map((factor, index) => `${factor}*y${index}`),
            ...plan.map((factor, index) => `${text(factor)}*x${index}`),
          ];
          return `${sum(terms)} >= ${text(side)}`;
        }),
      },
    }),
    ...(!type.endsWith("moment") && {
      samples: samples.map(({ point, weight }) => ({ ...record(point), probability: weight })),
    }),
    ambiguity: type === "empirical" ? { type } : type.endsWith("moment") ? moments : ball,
  };
}

/** Where mass from a center may usefully go on a polygon. */
function crossings({ bounds, cut }, [a, b], hasDiagonals) {
  const [[left, right], [bottom, top]] = bounds.map(([low, high]) => [low ?? -FAR, high ?? FAR]);
  const lines = [
    ...[left, right, a].map((side) => [1, 0, side]),
    ...[bottom, top, b].map((side) => [0, 1, side]),
    ...(cut ? [[...cut.factors, cut.side]] : []),
    ...(hasDiagonals ? [1, -1].map((slope) => [1, slope, a + slope * b]) : []),
  ];
  const points = lines.flatMap(([p, q, r], index) =>
    lines
      .slice(index + 1)
      .flatMap(([s, t, u]) =>
        p * t === q * s ? [] : [[r * t - q * u, p * u - r * s].map((value) => value / (p * t - q * s))],
      ),
  );
  const isInside = ([u, v]) =>
    Math.max(left - u, u - right, bottom - v, v - top, cut ? dot(cut.factors, [u, v]) - cut.side : 0) <= 1e-9;
  return points.filter(isInside);
}

/** The adversary's atoms, and the rows `[statistic by atom, lower, upper]` on their masses. */
function adversaryOf(instance) {
  const { type, samples, scenarios, means, deviations, meanSum, norm } = instance;
  if (type.endsWith("moment")) {
    const center = means.map(([low, high]) => (low + high) / 2);
    const points = type === "moment" ? crossings(instance, center, false) : scenarios;
    const rows = [
      [points.map(() => 1), 1, 1],
      [points.map(([a, b]) => a + b), -Infinity, meanSum ?? Infinity],
      ...range(2).map((index) => [points.map((point) => point[index]), ...means[index]]),
      ...range(2).map((index) => [
        points.map((point) => Math.abs(point[index] - center[index])),
        0,
        deviations[index] ?? Infinity,
      ]),
    ];
    return { points, rows };
  }
  const listed = [...scenarios, ...samples.map(({ point }) => point)];
  const atoms = samples.flatMap(({ point: from }, source) => {
    const targets =
      type === "empirical" ? [from] : type === "scenarios" ? listed : crossings(instance, from, norm === "linf");
    return targets.map((point) => ({ source, point, distance: NORMS[norm](point[0] - from[0], point[1] - from[1]) }));
  });
  const rows = [
    ...samples.map(({ weight }, index) => [atoms.map(({ source }) => Number(source === index)), weight, weight]),
    [atoms.map(({ distance }) => distance), 0, instance.radius],
  ];
  return { points: atoms.map(({ point }) => point), rows };
}

async function minimum(run, columns, rows) {
  const builder = new ProgramBuilder();
  for (const column of columns) builder.addColumn(column);
  for (const [factors, lower, upper] of rows) builder.addRow(factors.entries(), lower, upper);
  const solver = await run.open(builder.build());
  const { status, objective } = await solver.solve().finally(() => solver.close());
  return status === "unbounded" ? -Infinity : objective;
}

function plansOf({ variables, rows }) {
  const values = variables.map(({ lower, upper }) => range(upper - lower + 1).map((step) => lower + step));
  const holds = (plan) =>
    rows.every(({ factors, relation, side }) => {
      const excess = dot(factors, plan) - side;
      return relation === "==" ? excess === 0 : relation === "<=" ? excess <= 0 : excess >= 0;
    });
  return values
    .reduce((plans, own) => plans.flatMap((plan) => own.map((value) => [...plan, value])), [[]])
    .filter(holds);
}

async function costOf({ variables, recourse, lone }, plan, point, run) {
  const own =
    at(lone, point) +
    dot(
      plan,
      variables.map(({ cost }) => at(cost, point)),
    );
  if (!recourse) return own;
  const columns = recourse.variables.map(({ lower, upper, cost }) => ({
    lower,
    upper: upper ?? Infinity,
    cost: at(cost, point),
  }));
  const rows = recourse.rows.map((row) => [
    row.own,
    at(row.side, point) -
      dot(
        plan,
        row.plan.map((factor) => at(factor, point)),
      ),
    Infinity,
  ]);
  return own + (await minimum(run, columns, rows));
}

/**
 * The values of the best lottery and the best single plan among the whole plans, in the minimizing sense. They are
 * infinite without a plan, and there are none if the set is empty.
 */
export async function matrixGame(instance) {
  const run = new Run({ seed: 0 });
  try {
    const { points, rows } = adversaryOf(instance);
    const mostOf = async (values) =>
      -(await minimum(
        run,
        values.map((value) => ({ cost: -value })),
        rows,
      ));
    if (points.length === 0 || (await mostOf(points.map(() => 0))) === -Infinity) return undefined;
    const table = [];
    for (const plan of plansOf(instance)) {
      const known = new Map();
      for (const point of points)
        if (!known.has(`${point}`)) known.set(`${point}`, await costOf(instance, plan, point, run));
      const costs = points.map((point) => known.get(`${point}`));
      if (!costs.includes(Infinity) || (await mostOf(costs.map((cost) => Number(cost === Infinity)))) < 1e-9)
        table.push(costs);
    }
    if (table.length === 0) return { lottery: Infinity, single: Infinity };
    // Nature shuns the points at which the recourse is unbounded.
    const masses = points.map((_, atom) => ({ upper: table.some((costs) => costs[atom] === -Infinity) ? 0 : 1 }));
    const valueAgainst = async (plans) => {
      const cuts = plans.map((costs) => [
        [...costs.map((cost) => (Number.isFinite(cost) ? cost : 0)), -1],
        0,
        Infinity,
      ]);
      return -(await minimum(run, [...masses, { cost: -1, lower: -Infinity }], [...rows, ...cuts]));
    };
    let single = Infinity;
    for (const costs of table) single = Math.min(single, await valueAgainst([costs]));
    return { lottery: await valueAgainst(table), single };
  } finally {
    run.close();
  }
}
