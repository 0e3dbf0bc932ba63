import { createRandom } from "@io/core-lp/kit";
import { inverseCounterfactual } from "@io/inverse";
import { expect } from "vitest";

// Small random problems, and their answers from the definition. The brute force works in whole numbers. The problem
// that is solved has each row multiplied by a decimal.

const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
const clean = (value) => Number(value.toPrecision(12));
const holds = ({ values, sense, side }, point) =>
  sense === "<="
    ? dot(values, point) <= side
    : sense === ">="
      ? dot(values, point) >= side
      : dot(values, point) === side;

const product = (ranges) =>
  ranges.reduce(
    (points, [lower, upper]) =>
      points.flatMap((point) => Array.from({ length: upper - lower + 1 }, (_, step) => [...point, lower + step])),
    [[]],
  );

export const sumOf = (values, scale = 1) =>
  values.map((value, column) => `${clean(value * scale)}*x${column}`).join(" + ");

const textOf = ({ values, sense, side, scale = 1 }) => `${sumOf(values, scale)} ${sense} ${clean(side * scale)}`;

/** `moves` is "objective", "row" for one inequality, or "all". `size` multiplies the numbers but not their ranges. */
export function randomInstance(seed, { moves, isBinary, size = 1 }) {
  const random = createRandom(seed);
  const pick = (options) => options[random.integer(0, options.length - 1)];
  const scale = () => pick([1, 1, 0.1, 0.25, 0.003, 700]);
  const boxes = Array.from({ length: isBinary ? 6 : 3 }, () => {
    const lower = isBinary ? 0 : random.integer(-3, 1);
    return [lower, lower + (isBinary ? 1 : random.integer(1, 4))];
  });
  const draw = (lower, upper) => boxes.map(() => size * random.integer(lower, upper) + random.integer(-1, 1));
  const inside = () => boxes.map((box) => random.integer(...box));
  const anchor = inside();
  const rows = Array.from({ length: random.integer(moves === "all" ? 2 : 1, 3) }, (_, row) => {
    const values = draw(-2, 5);
    const sense = pick(moves === "row" && row === 0 ? ["<=", ">="] : ["<=", ">=", "<=", ">=", "=="]);
    const slack = { "<=": 1, ">=": -1, "==": 0 }[sense] * random.integer(0, 3);
    return { values, sense, side: dot(values, anchor) + slack, scale: scale() };
  });
  const objective = { values: draw(-2, 6), sign: pick([1, -1]), scale: scale() };
  const places = [
    ...(moves === "row" ? [] : boxes.map((_, column) => ({ column }))),
    ...rows
      .slice(0, { objective: 0, row: 1, all: 2 }[moves])
      .flatMap((_, row) => [{ row }, ...boxes.map((_, column) => ({ row, column }))]),
  ];
  const parameters = Array.from(random.sample(places.length, Math.min(places.length, random.integer(3, 4))), (at) => ({
    ...places[at],
    step: pick([1, 1, 2, 3]),
    range: [-random.integer(0, 3), random.integer(0, 3)],
    weight: pick([1, 1, 2, 0.5, 1.3, Math.SQRT2]),
  }));
  const instance = {
    boxes,
    rows,
    objective,
    parameters,
    norm: pick(["l1", "l2", "linf"]),
    strength: pick(["weak", "strong"]),
    maxChangeCount: pick([undefined, undefined, 1, 2]),
    restriction: pick([
      undefined,
      undefined,
      { values: [1, pick([1, -1])], sense: pick(["<=", "=="]), side: pick([0, 1]) },
    ]),
  };
  // Most wishes that are drawn at random hold already or never can, so some more are tried.
  for (let tries = 0; tries < 6 && !(instance.distance > 0 && instance.distance < Infinity); tries++) {
    const wanted = inside();
    instance.favored = Array.from({ length: random.integer(1, 2) }, () => {
      const own = random.integer(0, boxes.length - 1);
      const values = boxes.map((_, column) => (column === own ? 1 : pick([0, 0, 0, 0, -1, 2])));
      return { values, sense: pick(["<=", ">=", "=="]), side: dot(values, wanted), scale: scale() };
    });
    instance.distance = distanceByDefinition(instance);
  }
  return instance;
}

const ownerOf = ({ rows, objective }, { row }) => (row === undefined ? objective : rows[row]);

function explains(instance, steps, points) {
  const changed = structuredClone({ rows: instance.rows, objective: instance.objective });
  instance.parameters.forEach((parameter, index) => {
    const owner = ownerOf(changed, parameter);
    if (parameter.column === undefined) owner.side += steps[index] * parameter.step;
    else owner.values[parameter.column] += steps[index] * parameter.step;
  });
  const cost = (point) => changed.objective.sign * dot(changed.objective.values, point);
  const feasible = points.filter((point) => changed.rows.every((row) => holds(row, point)));
  const least = Math.min(...feasible.map(cost));
  const favored = feasible
    .filter((point) => cost(point) === least)
    .map((point) => instance.favored.every((condition) => holds(condition, point)));
  return favored.includes(true) && (instance.strength === "weak" || !favored.includes(false));
}

function distanceByDefinition(instance) {
  const { parameters, norm, maxChangeCount = Infinity, restriction } = instance;
  const points = product(instance.boxes);
  let least = Infinity;
  for (const steps of product(parameters.map(({ range }) => range))) {
    if (steps.filter(Boolean).length > maxChangeCount || (restriction && !holds(restriction, steps))) continue;
    const sizes = parameters.map(({ step, weight }, index) => Math.abs(steps[index]) * step * weight);
    const distance = { l1: sizes.reduce((a, b) => a + b), l2: Math.hypot(...sizes), linf: Math.max(...sizes) }[norm];
    if (distance < least && explains(instance, steps, points)) least = distance;
  }
  return least;
}

export function problemOf(instance) {
  const { boxes, rows, objective, parameters, norm, strength, maxChangeCount, restriction } = instance;
  const mutable = parameters.map((parameter, index) => {
    const { row, column, step, range, weight } = parameter;
    const { values, side, scale } = ownerOf(instance, parameter);
    const present = column === undefined ? side : values[column];
    return {
      ...(row === undefined ? {} : { constraint: `c${row + 1}` }),
      ...(column === undefined ? {} : { variable: `x${column}` }),
      lower: clean((present + range[0] * step) * scale),
      upper: clean((present + (range[1] + 0.5) * step) * scale),
      step: clean(step * scale),
      changeWeight: weight / scale,
      name: `p${index}`,
      present: clean(present * scale),
    };
  });
  const inSteps = (factor, index) => `${factor}*(p${index} - (${mutable[index].present}))/${mutable[index].step}`;
  return {
    model: {
      variables: Object.fromEntries(boxes.map(([lower, upper], at) => [`x${at}`, { type: "integer", lower, upper }])),
      [objective.sign === 1 ? "minimize" : "maximize"]: `${sumOf(objective.values, objective.scale)} + 5`,
      constraints: rows.map(textOf),
    },
    favored: instance.favored.map(textOf),
    mutable: mutable.map(({ present: _, ...row }) => row),
    parameterConstraints: restriction && [
      `${restriction.values.map(inSteps).join(" + ")} ${restriction.sense} ${restriction.side}`,
    ],
    norm,
    strength,
    maxChangeCount,
  };
}

export async function solveAndVerify(problem) {
  const result = await inverseCounterfactual.solve(problem);
  const { checks } = await inverseCounterfactual.verify(problem, JSON.parse(JSON.stringify(result)));
  expect(checks.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
  return result;
}
