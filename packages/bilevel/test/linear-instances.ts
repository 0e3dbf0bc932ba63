import { createRandom } from "@io/core-lp/kit";

// A game as plain numbers: columns { isFollower, isInteger, lower, upper, cost, ownCost } and rows
// { isFollower, values, lower, upper }. Both levels minimize; `cost` is the leader's.

const dot = (one, other) => one.reduce((sum, value, at) => sum + value * other[at], 0);

/** `leader` and `follower` have a letter for each variable: `i` for an integer, and `c` for a continuous one. */
export function randomGame(seed, { leader, follower, coupling = 0, attitude = "optimistic" }) {
  const random = createRandom(seed);
  const small = (most) => random.integer(-most, most);
  const hasIntegerFollower = follower.includes("i");
  const columns = [...leader, ...follower].map((letter, at) => {
    const lower = random.integer(0, 2) === 0 ? -random.integer(1, 2) : 0;
    const isFollower = at >= leader.length;
    // Small costs make ties common.
    const ownCost = isFollower ? small(seed % 2 ? 1 : 4) : 0;
    return {
      isFollower,
      isInteger: letter === "i",
      lower,
      upper: lower + random.integer(1, 4),
      cost: small(5),
      ownCost,
    };
  });
  const inside = columns.map(({ lower, upper }) => random.integer(lower, upper));
  function row(isFollower, holds) {
    const values = columns.map((column) => (holds(column) && random.integer(0, 3) > 0 ? small(5) : 0));
    const activity = dot(values, inside);
    const [below, above] = [activity - random.integer(0, 4), activity + random.integer(0, 4)];
    const sides = [
      [activity, activity],
      [below, above],
      [below, Infinity],
      [below, Infinity],
      [-Infinity, above],
    ];
    const [lower, upper] = sides[Math.min(4, random.integer(0, 7))];
    return { isFollower, values, lower, upper };
  }
  const rows = [
    ...Array.from({ length: random.integer(1, 3) }, () =>
      row(true, (column) => column.isFollower || column.isInteger || !hasIntegerFollower),
    ),
    ...Array.from({ length: random.integer(0, 1) }, () => row(false, (column) => !column.isFollower)),
    ...Array.from({ length: coupling }, () => row(false, () => true)),
  ];
  return { columns, rows: rows.filter(({ values }) => values.some((value) => value !== 0)), attitude };
}

/** The leader bans items of a packing with one or two rows, and may pay for each ban. Some bans are written as permits. */
export function randomInterdiction(seed, size) {
  const random = createRandom(seed);
  const items = [...Array(size).keys()];
  const most = seed % 4 === 3 ? 2 : 1;
  const isPermit = items.map(() => seed % 3 === 0 && random.integer(0, 1) === 1);
  const profits = items.map(() => random.integer(seed % 5 === 0 ? -2 : 1, 9));
  const binary = { isInteger: true, lower: 0, upper: 1, ownCost: 0 };
  const columns = [
    ...items.map(() => ({ ...binary, isFollower: false, cost: seed % 2 ? 0 : random.integer(-1, 3) })),
    ...items.map((item) => ({
      ...binary,
      isFollower: true,
      upper: most,
      cost: 2 * profits[item],
      ownCost: -profits[item],
    })),
  ];
  const zeros = items.map(() => 0);
  const weights = () => items.map(() => random.integer(1, 6));
  const prices = weights().map((price, item) => (isPermit[item] ? -price : price));
  const only = (item, value) => zeros.with(item, value);
  const rows = [
    { isFollower: false, values: [...prices, ...zeros], upper: size + dot(prices, isPermit.map(Number)) },
    ...Array.from({ length: seed % 6 === 5 ? 2 : 1 }, () => ({
      isFollower: true,
      values: [...zeros, ...weights()],
      upper: 2 * size,
    })),
    ...items.map((item) => ({
      isFollower: true,
      values: [...only(item, isPermit[item] ? -most : most), ...only(item, 1)],
      upper: isPermit[item] ? 0 : most,
    })),
  ];
  return { columns, rows: rows.map((row) => ({ lower: -Infinity, ...row })), attitude: "optimistic" };
}

/** The problem that a user would write. A level that is `turned` maximizes the negative of its cost. */
export function written({ columns, rows, attitude }, turned = []) {
  const names = columns.map(({ isFollower }, at) => `${isFollower ? "y" : "x"}${at}`);
  const sum = (values) => values.map((value, at) => `${value}*${names[at]}`).join(" + ");
  const end = (value) => (Number.isFinite(value) ? value : null);
  function level(name, costs) {
    const isOwn = ({ isFollower }) => isFollower === (name === "follower");
    const variables = columns.flatMap((column, at) =>
      isOwn(column)
        ? [
            [
              names[at],
              { type: column.isInteger ? "integer" : "continuous", lower: end(column.lower), upper: end(column.upper) },
            ],
          ]
        : [],
    );
    const constraints = rows.filter(isOwn).map(({ values, lower, upper }) => {
      if (lower === upper) return `${sum(values)} == ${lower}`;
      if (upper === Infinity) return `${sum(values)} >= ${lower}`;
      return `${lower > -Infinity ? `${lower} <= ` : ""}${sum(values)} <= ${upper}`;
    });
    const objective = turned.includes(name) ? { maximize: sum(costs.map((cost) => -cost)) } : { minimize: sum(costs) };
    return { variables: Object.fromEntries(variables), ...objective, constraints };
  }
  return {
    leader: level(
      "leader",
      columns.map(({ cost }) => cost),
    ),
    follower: level(
      "follower",
      columns.map(({ ownCost }) => ownCost),
    ),
    attitude,
  };
}
