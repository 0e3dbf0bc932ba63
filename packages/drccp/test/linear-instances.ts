import { createRandom, ProgramBuilder, Run } from "@io/core-lp/kit";

// Small random problems, and their optima by the definition. A row holds where
// certain · (x, 1) + Σ ξ[k] · uncertain[k] · (x, 1) >= 0.

export const EXACT_METHODS = [
  "tightened",
  "big-m",
  "big-m-cuts",
  "quantile",
  "strengthened",
  "mixing",
  "path",
  "mixing-path",
];

const VARIABLES = ["a", "b", "c"];
const PARAMETERS = ["u", "v"];
const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
const zeros = () => [0, 0, 0, 0];

export function randomInstance(seed, { leftHandShare = 0.35, mostSamples = 8 } = {}) {
  const random = createRandom(seed);
  const pick = (values) => values[random.integer(0, values.length - 1)];
  const chance = (share) => random.uniform() < share;
  const hasLeftHand = chance(leftHandShare);
  const blockCount = pick([1, 1, 1, 2]);
  const count = random.integer(3, blockCount > 1 ? 5 : mostSamples);
  const isWhole = chance(0.4);
  const draw = () => (isWhole ? random.integer(0, 4) : Math.round(random.uniform(0, 400)) / 100);
  const points = Array.from({ length: count }, () => [draw() + (chance(0.15) ? 6 : 0), draw()]);
  const isWeighted = chance(0.35);
  const shares = points.map((_, sample) =>
    !isWeighted ? 1 : sample === 0 ? random.uniform(0.5, 2) : pick([0, 1, 1, 2, 3]),
  );
  const total = shares.reduce((sum, share) => sum + share);
  const radius = pick([0, 0, 0.001, 0.02, 0.05, 0.2, 1]);
  const signed = () => pick([-1, 0, 1, 1, 2, 3]);

  const rightHandRow = () => ({
    certain: [signed(), signed(), signed(), random.integer(-3, 3)],
    uncertain: pick([
      [-1, 0],
      [0, -1],
      [-1, -1],
      [-2, 1],
      [0.5, -1],
      [0, 0],
    ]).map((value) => [0, 0, 0, value]),
  });
  const leftHandRow = () => {
    const sign = pick([1, -1]);
    const uncertain = PARAMETERS.map(() => zeros().map(() => sign * pick([0, 0, 1, 2])));
    uncertain[0][random.integer(0, 2)] = sign;
    return { certain: [pick([0, 0, 1]), 0, pick([0, 0, -1]), -sign * pick([0, 5, 12, 30])], uncertain };
  };
  const blocks = Array.from({ length: blockCount }, (_, index) => {
    const own = chance(0.15) ? pick([0, 0.03]) : undefined;
    const isLeft = hasLeftHand && index === 0;
    const more = isLeft && (own ?? radius) > 0 ? 0 : random.integer(0, 3);
    const rows = [
      isLeft ? leftHandRow() : rightHandRow(),
      ...Array.from({ length: more }, () => (isLeft && chance(0.5) ? leftHandRow() : rightHandRow())),
    ];
    return { rows, risk: pick([0.1, 0.25, 0.3, 0.4, 0.5, 2 / count]), own };
  });
  const columns = VARIABLES.map(() => ({
    lower: pick(hasLeftHand ? [0, 0, -3] : [0, 0, -3, -Infinity]),
    upper: pick(hasLeftHand ? [4, 10, 25] : [4, 10, 25, Infinity]),
    integer: chance(0.2),
    cost: pick([-1, 0, 1, 2, 3.5, 5]),
  })).map((column) =>
    column.integer ? { ...column, lower: Math.max(column.lower, -9), upper: Math.min(column.upper, 25) } : column,
  );
  const weights = shares.map((share) => share / total);
  const sense = { sign: pick([1, 1, -1]), constant: pick([0, 0, 7.5]) };
  return { columns, blocks, points, weights, isWeighted, radius, norm: pick(["l1", "l2", "linf"]), ...sense };
}

const written = (coefficients) =>
  `${VARIABLES.map((name, column) => `${coefficients[column]}*${name}`).join(" + ")} + ${coefficients[3]}`;

/** The parameters are given as `offset + scale · ξ`, which changes no answer. */
export function problemOf(instance, { scale = 1, offset = 0 } = {}) {
  const { columns, blocks, points, weights, isWeighted, radius, norm, sign, constant } = instance;
  const orNull = (bound) => (Number.isFinite(bound) ? bound : null);
  const variables = columns.map(({ lower, upper, integer }, column) => [
    VARIABLES[column],
    { lower: orNull(lower), upper: orNull(upper), type: integer ? "integer" : "continuous" },
  ]);
  const rowText = ({ certain, uncertain }) =>
    `${written(certain)} + ${PARAMETERS.map((name, k) => `(${name} - ${offset})/${scale}*(${written(uncertain[k])})`).join(" + ")} >= 0`;
  return {
    model: {
      variables: Object.fromEntries(variables),
      [sign > 0 ? "minimize" : "maximize"]: written([...columns.map(({ cost }) => sign * cost), constant]),
    },
    chance: blocks.map(({ rows, risk, own }) => ({
      constraints: rows.map(rowText),
      risk,
      ...(own !== undefined && { radius: scale * own }),
    })),
    samples: points.map(([u, v], sample) => ({
      u: offset + scale * u,
      v: offset + scale * v,
      ...(isWeighted && { probability: weights[sample] }),
    })),
    ambiguity: { type: "wasserstein", radius: scale * radius, norm },
  };
}

function subsets(weights, risk) {
  let found = [{ members: [], weight: 0 }];
  weights.forEach((own, sample) => {
    const larger = found.map(({ members, weight }) => ({ members: [...members, sample], weight: weight + own }));
    if (own > 0) found = [...found, ...larger.filter(({ weight }) => weight <= risk + 1e-9)];
  });
  return found;
}

/** The direction of length 1 along which a gradient gains most. */
function steepest(norm, [first, second]) {
  if (norm === "linf") return [Math.sign(first), Math.sign(second)];
  if (norm === "l1") return Math.abs(first) >= Math.abs(second) ? [Math.sign(first), 0] : [0, Math.sign(second)];
  const length = Math.hypot(first, second) || 1;
  return [first / length, second / length];
}

const slackAt = ({ certain, uncertain }, point) =>
  certain.map((value, column) => value + point[0] * uncertain[0][column] + point[1] * uncertain[1][column]);
const varies = ({ uncertain }) => uncertain.flat().some((value) => value !== 0);

/**
 * Every sample outside `failing` holds, and has a column for its distance to failure. Each way of moving the weight
 * `risk` to failure must cost the radius. Returns the row for a left-hand block's norm that a point breaks.
 */
function addBlock(builder, { points, weights, norm, radius: common }, { rows, risk, own }, failing) {
  const radius = own ?? common;
  const atLeast = (affine, more) => builder.addRow([...affine.slice(0, 3).entries(), ...more], -affine[3], Infinity);
  const isLeft = rows.some(({ uncertain }) => uncertain.some((coefficient) => coefficient.slice(0, 3).some(Boolean)));
  const size = builder.addColumn(isLeft ? {} : { lower: 1, upper: 1 });
  const distances = points.map((_, sample) => builder.addColumn({ upper: failing.includes(sample) ? 0 : Infinity }));
  for (const row of rows) {
    const gradient = row.uncertain.map((coefficient) => coefficient[3]);
    const steepness = isLeft ? 1 : dot(gradient, steepest(norm, gradient));
    points.forEach((point, sample) => {
      if (!varies(row)) atLeast(row.certain, []);
      else if (weights[sample] > 0 && !failing.includes(sample))
        atLeast(slackAt(row, point), [[distances[sample], -steepness]]);
    });
  }
  if (radius === 0) return () => [];
  for (const { members, weight } of subsets(weights, risk)) {
    weights.forEach((last, sample) => {
      if (members.includes(sample) || weight + last <= risk + 1e-9) return;
      const moves = [
        ...members.map((member) => [distances[member], weights[member]]),
        [distances[sample], Math.max(0, Math.round(1e9 * (risk - weight)) && risk - weight)],
      ];
      builder.addRow([...moves, [size, -radius]], 0, Infinity);
    });
  }
  return (point) => {
    const { uncertain } = rows[0];
    const gradient = uncertain.map((coefficient) => dot(coefficient, [...point.slice(0, 3), 1]));
    const direction = steepest(norm, gradient);
    if (!isLeft || dot(gradient, direction) <= point[size] + 1e-6) return [];
    const gain = slackAt({ certain: zeros(), uncertain }, direction);
    return [{ indices: [0, 1, 2, size], values: [-gain[0], -gain[1], -gain[2], 1], lower: gain[3], upper: Infinity }];
  };
}

/** The optimum over every choice of the samples that fail: a number, "infeasible" or "unbounded". */
export async function optimumByEnumeration(instance) {
  const { columns, blocks, weights, sign, constant } = instance;
  const choices = blocks.reduce(
    (lists, { risk }) => lists.flatMap((list) => subsets(weights, risk).map(({ members }) => [...list, members])),
    [[]],
  );
  const run = new Run({ seed: 0 });
  let best = Infinity;
  for (const choice of choices) {
    const builder = new ProgramBuilder();
    for (const column of columns) builder.addColumn(column);
    const separators = blocks.map((block, index) => addBlock(builder, instance, block, choice[index]));
    const solver = await run.open(builder.build(), { repeated: true });
    for (;;) {
      const { status, point, objective } = await solver.solve();
      if (status === "unbounded") best = -Infinity;
      if (status !== "optimal" || objective >= best) break;
      const rows = separators.flatMap((separate) => separate(point));
      if (rows.length === 0) best = objective;
      solver.addRows(rows);
    }
    run.close();
  }
  return best === Infinity ? "infeasible" : best === -Infinity ? "unbounded" : sign * best + constant;
}
