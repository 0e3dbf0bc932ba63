import { valued } from "../coverage";
import { exchangeSites } from "../exchange";
import { roundOpenings } from "../rounding";
import type { Standing } from "../standing";
import type { Part } from "./part";
import { PriceSearch } from "./prices";

/** The steps between two turns of the lines, the turns between two looks at the progress, and the most looks. */
const STEPS = 10;
const TURNS = 4;
const MOST_LOOKS = 60;
/** The lines are left alone while they account for less than this share of the gap. */
const CLOSE_LINES = 0.05;
/** A look stalls if it closes less than this share of the gap. Two in a row end the search. */
const STALL = { whole: 0.01, part: 0.1 };
/** Exchanges cost as much as a look, so they follow only some of the roundings. */
const EXCHANGE_EVERY = 4;

/** Offers a plan near the part's openings. `turn` counts the calls. */
export async function tryOpenings(standing: Standing, part: Part, turn: number): Promise<void> {
  const { coverage, context } = standing;
  const plan = roundOpenings(part.coverage.limits, part.openings);
  if (!plan) return;
  const answer = valued(coverage, plan);
  const isWorthIt = turn % EXCHANGE_EVERY === 1 || answer.value > standing.best.value;
  standing.offer(isWorthIt ? await exchangeSites(coverage, answer, context.run) : answer);
}

/** Moves the prices until the bound meets the best plan, or stalls. The `whole` is the part that holds every plan left. */
export async function findPrices(standing: Standing, part: Part, scope: keyof typeof STALL): Promise<PriceSearch> {
  const { run } = standing.context;
  const search = new PriceSearch(part);
  const gap = (): number => search.bound - standing.best.value;
  const goesOn = (): boolean => search.bound > standing.target() && !run.mustStop();
  for (let [look, stalls] = [0, 0]; look < MOST_LOOKS && stalls < 2 && goesOn(); look++) {
    const before = search.bound;
    let areLinesClose = false;
    for (let turn = 0; turn < TURNS && goesOn(); turn++) {
      for (let step = 0; step < STEPS; step++) search.step();
      if (!areLinesClose) areLinesClose = !search.turnLines(standing.frame, CLOSE_LINES * gap());
    }
    await run.pause();
    if (scope === "whole") {
      standing.tighten(search.bound);
      await tryOpenings(standing, search.part, look);
    }
    stalls = before - search.bound < STALL[scope] * gap() ? stalls + 1 : 0;
  }
  return search;
}
