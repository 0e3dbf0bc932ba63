import { createRandom, normOf, ProgramBuilder, Run } from "@io/core-lp/kit";

// Random two-stage problems, and their optima from the definition: every plan, the recourse at every point of a lattice,
// and the primal LP over distributions. On a box the lattice is exact, because the recourse is convex in the parameters
// and every sample, center and bound is whole.

const NAMES = ["u", "v"];
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const product = (lists) =>
  lists.reduce((all, list) => all.flatMap((head) => list.map((item) => [...head, item])), [[]]);

function randomAmbiguity(random, { isListable }, box, inBox) {
  const samples = range(1, random.integer(1, 4)).map(inBox);
  const shares = samples.map((_, row) => random.integer(row === 0 ? 1 : 0, 3));
  const weights = shares.map((share) => share / shares.reduce((sum, each) => sum + each));
  const pick = (list) => list[random.integer(0, list.length - 1)];
  const type = pick(["empirical", "wasserstein", "wasserstein", "wasserstein", "moment", "moment", "moment"]);
  if (type !== "moment") {
    const shape = isListable ? { norm: pick(["l1", "l2", "linf"]), order: pick([1, 1, 2]) } : { norm: "l1", order: 1 };
    const cap = type === "wasserstein" && random.integer(0, 3) === 0 ? random.integer(box[0][0], box[0][1]) : undefined;
    return { type, samples, weights, radius: type === "empirical" ? 0 : pick([0, 0.3, 1, 2.5, 50]), ...shape, cap };
  }
  const means = inBox().map((center) =>
    pick([
      [center, center],
      [center, center],
      [center - 1, center + 1],
      [null, center],
    ]),
  );
  const caps = (most) =>
    means.map(([low]) => (low !== null && random.integer(0, 1) ? random.integer(0, most) / 2 : undefined));
  // With a regime, the mean of the sum lies in one of two ranges.
  const jump = random.integer(0, 3) === 0 ? { from: random.integer(0, 4), by: random.integer(1, 4) } : undefined;
  return { type, means, deviations: caps(3), variances: isListable ? caps(6) : [], jump };
}

/** `support` is "listed", "integer" or "box". */
export function randomInstance(seed, support, { isBinary = false, isContinuous = false } = {}) {
  const random = createRandom(seed);
  const { integer } = random;
  const sometimes = (odds, low, high) => (integer(1, odds) === 1 ? integer(low, high) : 0);
  const isListable = support !== "box";
  const box = NAMES.map(() => integer(-1, 2)).map((low) => [low, low + integer(0, 4)]);
  const inBox = () => box.map(([low, high]) => integer(low, high));
  const plans = range(1, 2).map(() => (isBinary ? [0, 1] : [integer(-1, 0), integer(1, 3)]));
  const isInteger = isListable && !isContinuous && integer(0, 2) === 0;
  const own = range(1, 3).map(() => ({
    lower: sometimes(4, -2, -1),
    upper: integer(2, 9),
    integer: isInteger && integer(0, 2) > 0,
    cost: integer(-2, 6),
    uncertain: NAMES.map(() => (isListable ? sometimes(5, -1, 2) : 0)),
  }));
  const rows = range(1, integer(1, 3)).map(() => ({
    relation: [">=", ">=", "<=", "=="][integer(0, 3)],
    side: integer(-3, 3),
    own: own.map(() => integer(-2, 3)),
    plan: plans.map(() => integer(-2, 2)),
    lone: NAMES.map(() => integer(-2, 1)),
    onPlan: NAMES.map(() => sometimes(4, -1, 1)),
    onOwn: NAMES.map(() => (isListable ? sometimes(6, -1, 1) : 0)),
    penalty: integer(0, 2) > 0 ? integer(4, 12) : undefined,
  }));
  return {
    support,
    box,
    plans,
    own,
    rows,
    sign: integer(0, 1) ? 1 : -1,
    planCosts: plans.map(() => integer(-3, 5)),
    constants: [sometimes(2, -9, 9), sometimes(2, -9, 9)],
    loneCosts: NAMES.map(() => sometimes(3, -3, 3)),
    planCostsByParameter: NAMES.map(() => sometimes(3, -2, 2)),
    scenarios: range(1, integer(2, 7)).map(inBox),
    ambiguity: randomAmbiguity(random, { isListable }, box, inBox),
  };
}

/** The problem file. The parameters are measured as `scale · value + offset`, and money is multiplied by `money`. */
export function problemOf(instance, { scale = 1, offset = 0, money = 1, isPlanWhole = true } = {}) {
  const { support, box, plans, own, rows, sign, ambiguity } = instance;
  const shown = (value) => (value === null ? null : scale * value + offset);
  const parameters = NAMES.map((name) => `((${name} - ${offset})/${scale})`);
  const sum = (values, names) => values.map((value, at) => `${value}*${names[at]}`).join(" + ");
  const [xs, ys] = [plans.map((_, at) => `x${at}`), own.map((_, at) => `y${at}`)];
  const byName = (values) =>
    Object.fromEntries(NAMES.flatMap((name, at) => (values[at] === undefined ? [] : [[name, values[at]]])));
  const record = (point) => byName(point.map(shown));
  const objective = (parts) => ({ [sign > 0 ? "minimize" : "maximize"]: `${sign * money}*(${parts.join(" + ")})` });
  const slacks = rows.flatMap(({ penalty }, row) =>
    penalty
      ? [
          [`up${row}`, penalty],
          [`down${row}`, penalty],
        ]
      : [],
  );
  const whole = {
    bounds: byName(box.map((ends) => ends.map(shown))),
    ...(support === "integer" && { integer: NAMES }),
  };
  const within = support === "listed" ? { scenarios: instance.scenarios.map(record) } : whole;
  const { type, samples, weights, radius, norm, order, cap, means, deviations, variances, jump } = ambiguity;
  const total = parameters.join(" + ");
  const sets = {
    empirical: () => ({ type }),
    wasserstein: () => ({
      type,
      radius: radius * scale,
      norm,
      order,
      support: within,
      ...(cap !== undefined && { expectations: [`${parameters[0]} <= ${cap}`] }),
    }),
    moment: () => ({
      type,
      mean: byName(means.map((ends) => ends.map(shown))),
      meanAbsoluteDeviation: byName(deviations.map((value) => value && value * scale)),
      variance: byName(variances.map((value) => value && value * scale ** 2)),
      support: within,
      ...(jump && {
        variables: { high: { type: "binary" } },
        expectations: [
          `${total} >= ${jump.from} + ${jump.by}*high`,
          `${total} <= ${jump.from + 0.5} + ${jump.by}*high`,
        ],
      }),
    }),
  };
  return {
    firstStage: {
      variables: Object.fromEntries(
        plans.map(([lower, upper], at) => [xs[at], { type: isPlanWhole ? "integer" : "continuous", lower, upper }]),
      ),
      ...objective([sum(instance.planCosts, xs), instance.constants[0]]),
    },
    secondStage: {
      variables: Object.fromEntries([
        ...own.map(({ lower, upper, integer }, at) => [
          ys[at],
          { type: integer ? "integer" : "continuous", lower, upper },
        ]),
        ...slacks.map(([name]) => [name, {}]),
      ]),
      ...objective([
        ...own.map(({ cost, uncertain }, at) => `(${cost} + ${sum(uncertain, parameters)})*${ys[at]}`),
        ...slacks.map(([name, penalty]) => `${penalty}*${name}`),
        `${sum(instance.loneCosts, parameters)} + (${sum(instance.planCostsByParameter, parameters)})*x1`,
        instance.constants[1],
      ]),
      constraints: rows.map(
        (row, at) =>
          `${sum(row.own, ys)} + ${sum(row.plan, xs)} + ${sum(row.lone, parameters)} + (${sum(row.onPlan, parameters)})*x0 + (${sum(row.onOwn, parameters)})*y0${row.penalty ? ` + up${at} - down${at}` : ""} ${row.relation} ${row.side}`,
      ),
    },
    ...(samples && { samples: samples.map((point, row) => ({ ...record(point), probability: weights[row] })) }),
    ambiguity: sets[type](),
  };
}

async function solveOnce(run, builder) {
  const solver = await run.open(builder.build());
  const { objective } = await solver.solve();
  solver.close();
  return objective;
}

const dot = (left, right) => left.reduce((sum, value, at) => sum + value * right[at], 0);

async function recourseAt(run, instance, plan, point) {
  const builder = new ProgramBuilder();
  for (const { cost, uncertain, ...column } of instance.own)
    builder.addColumn({ ...column, cost: cost + dot(uncertain, point) });
  for (const row of instance.rows) {
    const side = row.side - dot(row.plan, plan) - dot(row.lone, point) - dot(row.onPlan, point) * plan[0];
    const slacks = row.penalty ? [1, -1].map((sign) => [builder.addColumn({ cost: row.penalty }), sign]) : [];
    const terms = [...row.own.entries(), [0, dot(row.onOwn, point)], ...slacks];
    builder.addRow(terms, row.relation === "<=" ? -Infinity : side, row.relation === ">=" ? Infinity : side);
  }
  const known =
    instance.constants[1] + dot(instance.loneCosts, point) + dot(instance.planCostsByParameter, point) * plan[1];
  return known + (await solveOnce(run, builder));
}

/** The largest mean of `values` over the distributions on `points`, or -Infinity if there is none. */
async function largestMean(run, { ambiguity }, points, values) {
  const {
    samples = [null],
    weights = [1],
    radius,
    norm,
    order,
    cap,
    means = [],
    deviations,
    variances,
    jump,
  } = ambiguity;
  let largest = -Infinity;
  for (const high of jump ? [0, 1] : [0]) {
    const builder = new ProgramBuilder();
    const columns = samples.map(() => values.map((value) => builder.addColumn({ cost: -value })));
    const limit = (statistic, lower, upper) =>
      builder.addRow(
        columns.flatMap((own, row) => own.map((column, at) => [column, statistic(points[at], row)])),
        lower ?? -Infinity,
        upper,
      );
    for (const [row, weight] of weights.entries()) limit((_, other) => Number(other === row), weight, weight);
    const distance = (point, row) =>
      normOf(
        norm,
        point.map((value, at) => value - samples[row][at]),
      );
    if (norm) limit((point, row) => distance(point, row) ** order, null, radius ** order);
    if (cap !== undefined) limit(([first]) => first, null, cap);
    means.forEach(([low, top], at) => {
      limit((point) => point[at], low, top);
      const offset = (point) => Math.abs(point[at] - (low + top) / 2);
      if (deviations[at] !== undefined) limit(offset, null, deviations[at]);
      if (variances[at] !== undefined) limit((point) => offset(point) ** 2, null, variances[at]);
    });
    if (jump) limit(([first, second]) => first + second, jump.from + jump.by * high, jump.from + 0.5 + jump.by * high);
    largest = Math.max(largest, -(await solveOnce(run, builder)));
  }
  return largest;
}

/** The optimum in the user's sense, or "infeasible", or "empty" if the set holds no distribution. */
export async function optimumByDefinition(instance) {
  const { support, box, ambiguity } = instance;
  const run = new Run({ seed: 0 });
  const lattice = product(box.map(([low, high]) => range(low, high)));
  const points = support === "listed" ? [...instance.scenarios, ...(ambiguity.samples ?? [])] : lattice;
  if (
    (await largestMean(
      run,
      instance,
      points,
      points.map(() => 0),
    )) === -Infinity
  )
    return "empty";
  let best = Infinity;
  for (const plan of product(instance.plans.map(([low, high]) => range(low, high)))) {
    const values = [];
    for (const point of points) values.push(await recourseAt(run, instance, plan, point));
    const lacking = values.map((value) => Number(value === Infinity));
    if (lacking.includes(1) && (await largestMean(run, instance, points, lacking)) > 1e-7) continue;
    const mean = await largestMean(
      run,
      instance,
      points,
      values.map((value) => (value === Infinity ? 0 : value)),
    );
    best = Math.min(best, dot(instance.planCosts, plan) + instance.constants[0] + mean);
  }
  return best === Infinity ? "infeasible" : instance.sign * best;
}
