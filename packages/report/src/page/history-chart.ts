import type { Chart, Result } from "@io/core-lp";
import type { Point } from "@io/core-lp/kit";
import { extendHistory, type Moment } from "../history";

/** A first guess that is off by more than this many times the final size would flatten all that follows. */
const FARTHEST = 5;

/** The answer and the bound over time, unless the solve reached its end in one step. */
export function historyChart(history: readonly Moment[], result: Result): Chart | undefined {
  const { objective, bound } = result;
  const end = { seconds: Math.max(result.stats.seconds, history.at(-1)?.seconds ?? 0), objective, bound };
  if (extendHistory(history, end).length < 2 || (objective === null && bound === null)) return undefined;
  const size = Math.max(Math.abs(objective ?? 0), Math.abs(bound ?? 0)) || Infinity;
  const pointsOf = (key: "objective" | "bound"): Point[] =>
    [...history, end].flatMap(({ seconds: x, [key]: y }) => (y === null ? [] : [{ x, y }]));
  const isNear = ({ y }: Point): boolean => Math.abs(y) <= (1 + FARTHEST) * size;
  const [answers, bounds] = [pointsOf("objective"), pointsOf("bound")];
  const cut = [...answers, ...bounds].every(isNear) ? "" : " Values far from the last ones are left out.";
  const between = answers.length > 0 && bounds.length > 0 ? "The best possible value lies between the two lines." : "";
  const answer = { name: "Best answer", tone: "answer" } as const;
  return {
    type: "plane",
    title: "The answer and the bound over time",
    note: `${between}${cut}`.trim(),
    x: { label: "Seconds" },
    y: { label: "Objective" },
    layers: [
      { name: "Proven bound", tone: "rival", mark: "steps", points: bounds.filter(isNear) },
      { ...answer, mark: "steps", points: answers.filter(isNear) },
      { ...answer, mark: "dots", points: objective === null ? [] : answers.slice(-1) },
    ],
  };
}
