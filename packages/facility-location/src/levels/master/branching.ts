import { type Branch, branchesAt, type Pseudocosts, TOLERANCES } from "@io/core-lp/kit";

// Branching on the sites and on the counts of their districts, which are a master's first columns. The last of them,
// the count of all sites, comes first: the relaxation buys exactly the capacity that it needs, which no plan can.

/** At a node, at most so many columns that have never been split are tried on the LP first. */
const MOST_TRIED = 8;

export const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= TOLERANCES.feasibility;

/** The column to split a fractional solution on, given its values in those columns. `riseOf` tries a branch. */
export async function chooseSplit(
  values: Float64Array,
  pseudocosts: Pseudocosts,
  riseOf?: (branch: Branch) => Promise<number>,
): Promise<number> {
  const fractional = [...values.keys()].filter((column) => !isWhole(values[column]));
  const allSites = values.length - 1;
  if (fractional.includes(allSites)) return allSites;
  const scoreOf = (column: number): number => pseudocosts.score(values, column);
  const untried = fractional.filter((column) => !pseudocosts.knows(column));
  const tried = untried.sort((left, right) => scoreOf(right) - scoreOf(left)).slice(0, MOST_TRIED);
  const branches = tried.flatMap((column) => branchesAt(values, column));
  if (riseOf) for (const branch of branches) pseudocosts.hear(branch, await riseOf(branch));
  return fractional.reduce((best, column) => (scoreOf(column) > scoreOf(best) ? column : best));
}
