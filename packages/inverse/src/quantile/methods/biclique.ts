import type { Method } from "@io/core-lp/kit";
import type { QuantileProblem } from "../problem";
import type { QuantileDetails } from "../result";
import { type Choice, chooseRows } from "./choice";
import { type Inquiry, inquire, type Objection } from "./inquiry";
import { centralFirst, offerWidestBlock, tally } from "./matrix";
import { addMoveInBall, addTightIf, WIDER } from "./moves";

// Shahmoradi and Lee's Algorithm 2. The MILP (8) finds rows that one observation reaches together:
//
//   maximize Σ w_i·v_i   subject to   y in its polyhedron and its ball,   slack_i(y) <= M_i·(1 - v_i).
//
// A seed observation takes as many rows as it can. Each other observation then takes the rows that those before it took
// most often, and the widest block of the resulting matrix is an answer. A cut forbids the seed's set, and so on.
//
// Proposition 8 needs the seed to be explained by an optimal answer. Some one of any `eligible - need + 1` observations
// is, so that many seeds run. Rows of weight 0 are never taken, so that an outlier cannot lead the others astray.

function ownRows(
  inquiry: Inquiry,
  observation: number,
  rows: readonly number[],
  terms: Pick<Choice, "weights" | "least" | "objections">,
): Promise<readonly number[] | undefined> {
  const { prober, table, radii } = inquiry.survey;
  return chooseRows(inquiry, {
    ...terms,
    rows: rows.filter((row) => table.reaches(observation, row, radii[observation])),
    needsCosts: false,
    build(builder, binaries) {
      const slackAfter = addMoveInBall(builder, inquiry, observation);
      for (const [row, binary] of binaries) addTightIf(builder, slackAfter(row), WIDER * prober.rates[row], [binary]);
    },
  });
}

/** Fills the matrix below a seed's line, and offers its widest block. */
async function growFrom(inquiry: Inquiry, first: readonly number[], others: readonly number[]): Promise<void> {
  const matrix = [first];
  const weights = tally(matrix);
  for (const observation of others) {
    // An observation that reaches all the rows needs no MILP to say so.
    const { live } = await inquiry.tools.census.poll(first, [observation], 1);
    const line = live ? first : ((await ownRows(inquiry, observation, first, { weights })) ?? []);
    matrix.push(line);
    tally([line], weights);
  }
  await offerWidestBlock(inquiry, matrix);
}

async function searchOnce(inquiry: Inquiry): Promise<void> {
  const order = centralFirst(inquiry);
  for (const [position, seed] of order.entries()) {
    const first = await ownRows(inquiry, seed, inquiry.survey.candidates, {});
    if (first) return growFrom(inquiry, first, order.slice(position + 1));
  }
}

async function searchAll(inquiry: Inquiry): Promise<void> {
  const order = centralFirst(inquiry);
  const seeds = order.length - inquiry.problem.need + 1;
  for (const [position, seed] of order.slice(0, seeds).entries()) {
    const objections: Objection[] = [];
    while (!inquiry.isClosed) {
      const first = await ownRows(inquiry, seed, inquiry.survey.candidates, { least: () => inquiry.goal, objections });
      if (!first) break;
      if (position === seeds - 1) inquiry.prove(first.length);
      // No better answer explains an earlier seed, so those are left out.
      await growFrom(inquiry, first, order.slice(position + 1));
      objections.push({ conflict: first });
    }
  }
  inquiry.prove(0);
}

export const biclique: Method<QuantileProblem, QuantileDetails> = {
  summary: "Lists the sets of rows that a few central observations reach, and finds what the others share of each.",
  solve: (problem, context) => inquire(problem, context, { isExact: true, search: searchAll }),
};

export const bicliqueHeuristic: Method<QuantileProblem, QuantileDetails> = {
  summary: "A heuristic: one pass of `biclique`, with a small MILP for each observation.",
  solve: (problem, context) => inquire(problem, context, { isExact: false, search: searchOnce }),
};
