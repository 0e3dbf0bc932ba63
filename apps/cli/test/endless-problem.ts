import { createRandom } from "@io/core-lp/kit";

/** A market-split problem: any plan is easy to find, and no machine proves the best one in a test's time. */
export function endlessProblem() {
  const random = createRandom(1);
  const items = Array.from({ length: 70 }, (_, item) => `x${item}`);
  const rows = [0, 1, 2, 3, 4, 5, 6, 7];
  const misses = rows.flatMap((row) => [`over${row}`, `under${row}`]);
  const variables = Object.fromEntries([
    ...items.map((name) => [name, { type: "binary" }]),
    ...misses.map((name) => [name, {}]),
  ]);
  const constraints = rows.map(
    (row) =>
      `${items.map((name) => `${random.integer(0, 99)}*${name}`).join(" + ")} - over${row} + under${row} == 1733`,
  );
  return { problem: "core-lp/model", model: { variables, minimize: misses.join(" + "), constraints } };
}
