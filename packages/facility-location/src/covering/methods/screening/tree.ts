import { branchAndBound, type Explored, TOLERANCES } from "@io/core-lp/kit";
import { allowsOnePlan, howBreaksLimits, type SiteLimits } from "../../../sites/limits";
import { valued } from "../coverage";
import type { Standing } from "../standing";
import { findPrices, tryOpenings } from "./appraise";
import { narrowPart, type Part, withSettled } from "./part";
import type { PriceSearch } from "./prices";

// A branch and bound on prices. Each node settles what its prices can, and merges its customers again. It is quickest
// where few sites open and each group has many, which is where the MILP is slowest. Where many open, the doubts in
// different districts multiply, and it soon leaves the rest to the MILP.

/** The progress is judged after this many nodes, and whenever their number has doubled. */
const FIRST_TRIAL = 128;
/** The share of the gap that may be left from one trial to the next, where the tree has the edge and elsewhere. */
const MOST_LEFT = { suited: 0.97, other: 0.7 };
const FEW_OPEN = 20;
const MANY_SITES_PER_GROUP = 4;
/** The most numbers that waiting nodes may hold, of their groups and demands, and again of their sites. */
const MOST_HELD = 1e7;

interface Node {
  readonly parent: Part;
  readonly limits: SiteLimits;
}

/** Whether some row is broken whatever the free sites do. */
function isHopeless({ rows, lower, upper, rowLower, rowUpper }: SiteLimits): boolean {
  return rowLower.some((least, row) => {
    let [low, high, size] = [0, 0, 0];
    for (let entry = rows.starts[row]; entry < rows.starts[row + 1]; entry++) {
      const [site, value] = [rows.indices[entry], rows.values[entry]];
      low += value * (value > 0 ? lower : upper)[site];
      high += value * (value > 0 ? upper : lower)[site];
      size += Math.abs(value) * upper[site];
    }
    return Math.max(low - rowUpper[row], least - high) > TOLERANCES.noise * size;
  });
}

/** The limits of a node's children. They leave out only plans that cannot pass the `target`. */
function split({ part, free, ifOpen, ifClosed, reach }: PriceSearch, target: number): SiteLimits[] {
  const { openings, coverage } = part;
  const isSettled = (site: number): boolean => Math.min(ifOpen[site], ifClosed[site]) <= target;
  const rest = withSettled(coverage.limits, free.filter(isSettled), (site) => Number(ifOpen[site] > target));
  const inDoubt = free.filter((site) => !isSettled(site));
  if (inDoubt.length === 0) return [rest];
  const doubt = (site: number): number =>
    reach[site] * (openings[site] * (1 - openings[site]) + TOLERANCES.feasibility);
  const site = inDoubt.reduce((a, b) => (doubt(b) > doubt(a) ? b : a));
  return [0, 1].map((opening) => withSettled(rest, [site], () => opening));
}

function suitsTree({ coverage: { groups, limits }, best }: Standing): boolean {
  const open = best.plan.reduce((sum, opening, site) => sum + opening - limits.lower[site], 0);
  return open <= FEW_OPEN || groups.indices.length >= MANY_SITES_PER_GROUP * (groups.starts.length - 1);
}

const sizeOf = ({ coverage }: Part): number => coverage.groups.indices.length + coverage.demands.indices.length;

/** The search minimizes, so its bounds are utilities negated. */
export async function searchTree(standing: Standing, root: Part): Promise<void> {
  const { coverage, context } = standing;
  const mostLeft = MOST_LEFT[suitsTree(standing) ? "suited" : "other"];
  let [nodes, waiting, held, trial, lastGap, givesUp] = [0, 1, 0, FIRST_TRIAL / 2, Infinity, false];

  function judgeProgress(): void {
    givesUp = waiting * root.openings.length > MOST_HELD;
    if (++nodes < trial) return;
    const gap = standing.bound - standing.best.value;
    givesUp ||= gap > mostLeft * lastGap;
    [trial, lastGap] = [2 * trial, gap];
  }

  async function explore({ parent, limits }: Node, known: number, elsewhere: number): Promise<Explored<Node>> {
    standing.tighten(Math.max(-known, -elsewhere, standing.target()));
    judgeProgress();
    waiting--;
    if (parent.coverage !== root.coverage) held -= sizeOf(parent);
    const closed = { bound: Infinity, children: [] };
    if (isHopeless(limits)) return closed;
    if (allowsOnePlan(limits)) {
      if (!howBreaksLimits(limits, limits.lower)) standing.offer(valued(coverage, limits.lower));
      return closed;
    }
    const search = await findPrices(standing, narrowPart(parent, limits), "part");
    if (search.bound > standing.target()) await tryOpenings(standing, search.part, nodes);
    if (search.bound <= standing.target()) return closed;

    // When memory runs short, the children start again from the root's groups.
    const own =
      held < MOST_HELD ? search.part : { ...search.part, coverage: root.coverage, groupPrices: root.groupPrices };
    const children = split(search, standing.target()).map((each) => ({ parent: own, limits: each }));
    waiting += children.length;
    if (own === search.part) held += children.length * sizeOf(own);
    return { bound: -search.bound, children };
  }

  const bound = await branchAndBound<Node>(context.run, {
    root: { parent: root, limits: coverage.limits },
    explore,
    isClosedBy: (cost) => -cost <= standing.target() || givesUp || standing.isClosed(),
  });
  standing.tighten(Math.max(-bound, standing.target()));
}
