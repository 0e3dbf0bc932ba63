// The definition, without a solver: integers by enumeration, and continuous columns by the corners of their polytope.

const MARGIN = 1e-9;

const dot = (one, other) => one.reduce((sum, value, at) => sum + value * other[at], 0);

const holds = (rows, point) =>
  rows.every(
    ({ values, lower, upper }) => dot(values, point) >= lower - MARGIN && dot(values, point) <= upper + MARGIN,
  );

function* subsets(items, size) {
  if (size === 0) yield [];
  else
    for (const [at, item] of items.entries())
      for (const rest of subsets(items.slice(at + 1), size - 1)) yield [item, ...rest];
}

/** Solves equations whose last entries are their right sides. */
function solveSquare(equations) {
  const rows = equations.map((row) => [...row]);
  for (const step of rows.keys()) {
    const pivot = rows.findIndex((row, at) => at >= step && Math.abs(row[step]) > MARGIN);
    if (pivot < 0) return undefined;
    [rows[step], rows[pivot]] = [rows[pivot], rows[step]];
    const own = rows[step].map((value) => value / rows[step][step]);
    for (const [at, row] of rows.entries())
      rows[at] = at === step ? own : row.map((value, place) => value - row[step] * own[place]);
  }
  return rows.map((row) => row.at(-1));
}

/** For each value of the `free` integer columns, the corners over the `free` continuous ones. The rest are as in `base`. */
function corners(columns, rows, free, base) {
  const continuous = free.filter((at) => !columns[at].isInteger);
  let points = [base.map((value, at) => (free.includes(at) ? 0 : value))];
  for (const at of free.filter((each) => columns[each].isInteger)) {
    const { lower, upper } = columns[at];
    points = points.flatMap((point) =>
      Array.from({ length: upper - lower + 1 }, (_, step) => point.with(at, lower + step)),
    );
  }
  const all = [
    ...rows,
    ...continuous.map((at) => ({ ...columns[at], values: base.map((_, other) => Number(other === at)) })),
  ];
  const planes = all.flatMap(({ values, lower, upper }) =>
    [...new Set([lower, upper])].filter(Number.isFinite).map((side) => ({ values, side })),
  );
  const choices = [...subsets(planes, continuous.length)];
  return points.flatMap((point) =>
    choices.flatMap((chosen) => {
      const solved = solveSquare(
        chosen.map(({ values, side }) => [...continuous.map((at) => values[at]), side - dot(values, point)]),
      );
      const corner = solved && point.map((value, at) => solved[continuous.indexOf(at)] ?? value);
      return corner && holds(all, corner) ? [corner] : [];
    }),
  );
}

/** The leader's least cost, or infinity if no decision is allowed. It lies over some corner of all the rows. */
export function bruteForce({ columns, rows, attitude }) {
  const [costs, ownCosts] = [columns.map(({ cost }) => cost), columns.map(({ ownCost }) => ownCost)];
  const followers = [...columns.keys()].filter((at) => columns[at].isFollower);
  const ownRows = rows.filter(({ isFollower }) => isFollower);
  const decisions = new Map(
    corners(columns, rows, [...columns.keys()], costs).map((point) => [
      point.filter((_, at) => !columns[at].isFollower).join(),
      point,
    ]),
  );
  const values = [...decisions.values()].map((decision) => {
    const responses = corners(columns, ownRows, followers, decision);
    const optimum = Math.min(...responses.map((point) => dot(ownCosts, point)));
    const isOptimal = (point) => dot(ownCosts, point) <= optimum + MARGIN;
    if (attitude === "optimistic")
      return Math.min(
        ...corners(columns, rows, followers, decision)
          .filter(isOptimal)
          .map((point) => dot(costs, point)),
      );
    return Math.max(...responses.filter(isOptimal).map((point) => (holds(rows, point) ? dot(costs, point) : Infinity)));
  });
  return Math.min(...values);
}
