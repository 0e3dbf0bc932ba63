import type { Method } from "@io/core-lp/kit";
import type { QuantileProblem } from "../problem";
import type { QuantileDetails } from "../result";
import { addEither, addQuorum, type Choice, chooseRows } from "./choice";
import { Climber, nearestFirst } from "./climb";
import { type Inquiry, inquire } from "./inquiry";
import { addMoveInBall, addTightIf, WIDER } from "./moves";

// A tighter MILP than (6)-(7). Every point y_k stays in its polyhedron and in its ball, outlier or not, so that M_ik need
// only be the observation's own slack plus its threshold times the row's dual norm:
//
//   slack_i(y_k) <= M_ik·(2 - v_i - u_k),     u_k + v_i <= 1 where k does not reach row i,     Σ u_k >= need.
//
// Only a few observations have a point at first. After each solve, some that were counted but miss the face get theirs.

/** How many observations have a point at first, and how many more get one in a round. */
const POINTS_AT_A_TIME = 3;
/** The local search for a first answer ends after this many steps without gain. */
const FIRST_CLIMB = 30;

/** The choice of rows that `need` of these observations reach together. Its review only counts those. */
export function sharedRows(
  inquiry: Inquiry,
  among: readonly number[],
  need: number,
): Required<Pick<Choice, "rows" | "build" | "review">> {
  const { table, radii, prober, candidates } = inquiry.survey;
  const withPoints = new Set(among.slice(0, POINTS_AT_A_TIME));
  let counted: readonly number[] = [];
  return {
    rows: candidates.filter((row) => inquiry.reaching(row, among).length >= need),
    build(builder, binaries) {
      counted = addQuorum(builder, among.length, need);
      among.forEach((observation, position) => {
        const slackAfter = withPoints.has(observation) ? addMoveInBall(builder, inquiry, observation) : undefined;
        for (const [row, binary] of binaries) {
          if (!table.reaches(observation, row, radii[observation])) addEither(builder, binary, counted[position]);
          else if (slackAfter)
            addTightIf(builder, slackAfter(row), WIDER * prober.rates[row], [binary, counted[position]]);
        }
      });
    },
    async review(rows, point) {
      const { census } = inquiry.tools;
      const poll = await census.poll(rows, among, need);
      if (poll.live) return undefined;
      const reached = new Set((await census.poll(rows, among, 0)).live);
      const wrong = among.filter((each, at) => point[counted[at]] > 0.5 && !reached.has(each) && !withPoints.has(each));
      for (const observation of wrong.slice(0, POINTS_AT_A_TIME)) withPoints.add(observation);
      return poll;
    },
  };
}

async function search(inquiry: Inquiry): Promise<void> {
  await new Climber(inquiry, nearestFirst(inquiry)).climb(FIRST_CLIMB);
  if (inquiry.isClosed) return;
  await inquiry.measure();
  const choice = sharedRows(inquiry, inquiry.survey.eligible, inquiry.problem.need);
  await chooseRows(inquiry, {
    ...choice,
    least: () => inquiry.goal,
    needsCosts: true,
    isWhole: true,
    review: async (rows, point) => (await choice.review(rows, point)) ?? inquiry.offer(rows),
  });
}

export const strengthened: Method<QuantileProblem, QuantileDetails> = {
  summary: "The local search, then a MILP with small constants that gains observations' points as it needs them.",
  solve: (problem, context) => inquire(problem, context, { isExact: true, search }),
};
