import { createRandom, ProgramBuilder, Run } from "@io/core-lp/kit";
import { twoStageAdversarial } from "@io/two-stage";

// Random games in two parameters, a and b, on [0, 8]², and their worst cases by the definition: an LP over the
// distributions on a grid, with the opponent's optimum at each point found by trying every response.

const NORMS = {
  l1: (a, b) => Math.abs(a) + Math.abs(b),
  l2: Math.hypot,
  linf: (a, b) => Math.max(Math.abs(a), Math.abs(b)),
};
export const SETS = ["empirical", "l1", "l2", "linf", "deviation", "variance", "cross", "covariance", "radius"];
export const PLANS = [0, 1, 2].flatMap((x) => [0, 1].map((w) => ({ x, w })));
const WIDTH = 8;
const DIRECTIONS = 48;

const OPPONENTS = [
  { variables: { p: [0, 1], q: [0, 1], r: [0, 1] }, row: "p + q + r == 1", holds: ({ p, q, r }) => p + q + r === 1 },
  {
    variables: { p: [0, 1], q: [0, 1], r: [0, 1] },
    row: "2*p + 3*q + 4*r <= 6",
    holds: ({ p, q, r }) => 2 * p + 3 * q + 4 * r <= 6,
  },
  { variables: { p: [-1, 1], q: [0, 2], r: [1, 2] }, row: "p + q - r <= 0", holds: ({ p, q, r }) => p + q - r <= 0 },
];

/** Each parameter is written as `shift + stretch · parameter`, and the payoff is multiplied by `worth`. */
export function randomGame(
  seed,
  { set = SETS[seed % SETS.length], hasPlan = false, shift = 0, stretch = 1, worth = 1 } = {},
) {
  const random = createRandom(seed);
  const pick = (items) => items[random.integer(0, items.length - 1)];
  const [opponent, sign, hasWall] = [pick(OPPONENTS), pick([1, -1]), random.uniform() < 0.3];
  const terms = ["1", "p", "q", "r"].flatMap((own) =>
    ["1", "a", "b"].flatMap((parameter) =>
      (hasPlan ? ["1", "x", "w"] : ["1"])
        .filter((variable) => random.uniform() < (variable === "1" ? 0.75 : 0.3))
        .map((variable) => ({ own, parameter, variable, value: random.integer(-4, 4) * (parameter === "1" ? 3 : 1) })),
    ),
  );
  let responses = [{}];
  for (const [name, [lower, upper]] of Object.entries(opponent.variables)) {
    responses = responses.flatMap((each) =>
      Array.from({ length: upper - lower + 1 }, (_, step) => ({ ...each, [name]: lower + step })),
    );
  }
  responses = responses.filter(opponent.holds);
  /** The opponent's optimum, as if it maximized. */
  const payoff = (plan, point) =>
    Math.max(
      ...responses.map((response) => {
        const at = { 1: 1, ...plan, ...point, ...response };
        return terms.reduce(
          (sum, { own, parameter, variable, value }) => sum + value * at[own] * at[parameter] * at[variable],
          0,
        );
      }),
    );

  const written = (value) => shift + stretch * value;
  const plain = (name) => (name === "1" ? name : `((${name} - ${shift})/${stretch})`);
  const support = {
    bounds: { a: [written(0), written(WIDTH)], b: [written(0), written(WIDTH)] },
    ...(hasWall && { constraints: [`${plain("a")} + ${plain("b")} <= 12`] }),
  };
  const samples = Array.from({ length: 3 }, (_, row) => ({
    a: random.integer(0, 6),
    b: random.integer(0, 6),
    probability: [0.5, 0.3, 0.2][row],
  }));
  const mean = { a: random.integer(2, 5), b: random.integer(2, 5) };
  const [radius, first, second, correlation] = [
    pick([0.3, 1, 20]),
    pick([1, 2]),
    pick([0.5, 1.5]),
    pick([-0.5, 0, 0.75]),
  ];
  const joint = correlation * first * second;
  const center = { a: written(mean.a), b: written(mean.b) };
  const squares = { a: (stretch * first) ** 2, b: (stretch * second) ** 2 };
  const covariance = { a: { a: squares.a, b: stretch ** 2 * joint }, b: { b: squares.b } };

  const [da, db] = [({ a }) => a - mean.a, ({ b }) => b - mean.b];
  const exactMeans = [
    [da, 0, 0],
    [db, 0, 0],
  ];
  const variances = [
    [(at) => da(at) ** 2, -Infinity, first ** 2],
    [(at) => db(at) ** 2, -Infinity, second ** 2],
  ];
  const directions = Array.from({ length: DIRECTIONS }, (_, index) => {
    const [u, v] = [
      Math.cos((Math.PI * index) / DIRECTIONS) / first,
      Math.sin((Math.PI * index) / DIRECTIONS) / second,
    ];
    return {
      along: (at) => u * da(at) + v * db(at),
      variance: (u * first) ** 2 + 2 * u * v * joint + (v * second) ** 2,
    };
  });
  const spread = (scale) =>
    directions.map(({ along, variance }) => [(at) => along(at) ** 2, -Infinity, scale * variance]);
  const [moments, rows] = {
    deviation: [
      {
        mean: { ...center, a: [written(mean.a - 0.5), written(mean.a + 0.5)] },
        meanAbsoluteDeviation: { a: stretch * first },
      },
      [
        [da, -0.5, 0.5],
        [db, 0, 0],
        [(at) => Math.abs(da(at)), -Infinity, first],
      ],
    ],
    variance: [{ mean: center, variance: squares }, [...exactMeans, ...variances]],
    cross: [
      {
        mean: center,
        variance: squares,
        expectations: [`(${plain("a")} - ${plain("b")} - ${mean.a - mean.b})^2 <= 1`],
      },
      [...exactMeans, ...variances, [(at) => (da(at) - db(at)) ** 2, -Infinity, 1]],
    ],
    covariance: [{ mean: center, covariance }, [...exactMeans, ...spread(1)]],
    radius: [
      { mean: center, covariance, covarianceScale: 1.5, meanRadius: 0.5 },
      [
        ...spread(1.5),
        ...directions.map(({ along, variance }) => [along, -0.5 * Math.sqrt(variance), 0.5 * Math.sqrt(variance)]),
      ],
    ],
  }[set] ?? [undefined, []];

  const costs = { x: random.integer(-3, 6), w: random.integer(-3, 6) };
  const objective = terms.map(
    ({ own, parameter, variable, value }) => `${worth * sign * value}*${own}*${plain(parameter)}*${variable}`,
  );
  const problem = {
    ...(hasPlan && {
      firstStage: {
        variables: { x: { type: "integer", upper: 2 }, w: { type: "binary" } },
        [sign > 0 ? "minimize" : "maximize"]: `${worth * sign}*(${costs.x}*x + ${costs.w}*w + 7)`,
      },
    }),
    secondStage: {
      variables: Object.fromEntries(
        Object.entries(opponent.variables).map(([name, [lower, upper]]) => [name, { type: "integer", lower, upper }]),
      ),
      [sign > 0 ? "maximize" : "minimize"]: [...objective, "0*a*p", "0*b*p"].join(" + "),
      constraints: [opponent.row],
    },
    ...(moments
      ? { ambiguity: { type: "moment", ...moments, support } }
      : {
          samples: samples.map(({ a, b, probability }) => ({ a: written(a), b: written(b), probability })),
          ...(set !== "empirical" && {
            ambiguity: { type: "wasserstein", radius: stretch * radius, norm: set, support },
          }),
        }),
  };

  /** The worst measure on a grid with `steps` points for each unit, and on `others`, for an opponent that maximizes. */
  async function worstOnGrid(plan, { type, risk = 1, threshold }, steps, others = []) {
    const line = Array.from({ length: WIDTH * steps + 1 }, (_, index) => index / steps);
    const grid = line.flatMap((a) => line.map((b) => ({ a, b }))).filter(({ a, b }) => !hasWall || a + b <= 12);
    grid.push(...others);
    const builder = new ProgramBuilder();
    const [all, tail] = [[], []];
    for (const source of moments ? [{ probability: 1 }] : samples) {
      const own = (set === "empirical" ? [source] : grid).flatMap((point) => {
        const value = payoff(plan, point);
        const counted = builder.addColumn({
          cost: type === "probability" ? -Number(value >= threshold - 1e-7) : -value / risk,
        });
        tail.push([counted, 1]);
        return [counted, ...(type === "cvar" ? [builder.addColumn()] : [])].map((column) => ({
          column,
          point,
          source,
        }));
      });
      builder.addRow(
        own.map(({ column }) => [column, 1]),
        source.probability,
        source.probability,
      );
      all.push(...own);
    }
    builder.addRow(tail, risk, risk);
    for (const [statistic, lower, upper] of rows)
      builder.addRow(
        all.map(({ column, point }) => [column, statistic(point)]),
        lower,
        upper,
      );
    if (set in NORMS)
      builder.addRow(
        all.map(({ column, point, source }) => [column, NORMS[set](point.a - source.a, point.b - source.b)]),
        0,
        radius,
      );
    const run = new Run({ seed: 0 });
    const { objective: least } = await (await run.open(builder.build())).solve();
    run.close();
    return -least;
  }

  const typical = payoff({ x: 1, w: 0 }, moments ? mean : samples[0]);
  const measures = [
    { type: "expectation" },
    { type: "cvar", risk: pick([0.05, 0.3, 0.5]) },
    { type: "probability", threshold: typical + random.integer(1, 12) },
  ];
  const costOf = ({ x, w }) => costs.x * x + costs.w * w + 7;
  /** A measure or an entry of `chance` as the user writes it. */
  const asWritten = (entry) => ("threshold" in entry ? { ...entry, threshold: worth * sign * entry.threshold } : entry);
  return { problem, sign, measures, costOf, asWritten, worstOnGrid };
}

/** Solves, and throws unless `verify` passes every check on the stored result. */
export async function solveChecked(problem, options) {
  const result = JSON.parse(JSON.stringify(await twoStageAdversarial.solve(problem, options)));
  const { checks } = await twoStageAdversarial.verify(problem, result);
  const open = checks.find(({ outcome }) => outcome !== "passed");
  if (open) throw new Error(`${open.name}: ${open.detail}`);
  return result;
}
