import {
  type CoreLpModelProblem,
  coreLpModel,
  type Result,
  type SolveOptions,
  type Status,
  type Vector,
} from "@io/core-lp";
import {
  badInput,
  compileModel,
  type Model,
  modelSchema,
  NameIndex,
  Run,
  relativeGap,
  type Solution,
  TOLERANCES,
  tidy,
  userValue,
} from "@io/core-lp/kit";
import { solveConic } from "../open";
import { type WrittenCone, withCones } from "./read-cones";

export interface ConicModelProblem {
  /** A linear model, as `core-lp/model` takes it. */
  readonly model: CoreLpModelProblem["model"];
  readonly cones: readonly WrittenCone[];
  /** The relative gap at which a search over integers may end. Default 1e-6. */
  readonly gap?: number;
  /** Seconds. Default: none. */
  readonly timeLimit?: number;
}

export interface ConicModelResult extends Pick<Result, "status" | "objective" | "bound" | "gap" | "warnings"> {
  readonly solution: Vector | null;
  /** For an optimum without integers: the objective's change per unit of each constraint's right-hand side. */
  readonly duals: Vector | null;
}

const SHORTFALLS: Readonly<Partial<Record<Solution["status"], string>>> = {
  stopped: "The solve was stopped before it could prove an answer best.",
  imprecise: "Rounding errors kept the method from proving an answer best; the optimum may not be attained.",
};

function statusOf({ status, point }: Solution): Status {
  if (status !== "stopped" && status !== "imprecise") return status;
  return point ? "feasible" : "unknown";
}

function resultOf(model: Model, solution: Solution, run: Run): ConicModelResult {
  const status = statusOf(solution);
  const point = status === "unbounded" ? null : solution.point;
  const objective = point && userValue(model, solution.objective);
  const bound = Number.isFinite(solution.bound) ? userValue(model, solution.bound) : null;
  const duals = solution.rowDuals?.map((dual) => tidy(model.sign * dual));
  return {
    status,
    objective,
    bound,
    gap: objective === null || bound === null ? null : relativeGap(objective, bound),
    warnings: [...run.warnings, SHORTFALLS[solution.status] ?? []].flat(),
    solution: point && new NameIndex(model.variableNames, "variable").toVector(point.map(tidy)),
    duals: duals ? new NameIndex(model.rowNames, "constraint").toVector(duals) : null,
  };
}

/**
 * Solves a linear model with second-order and semidefinite cones, with or without integer variables.
 *
 * ```ts
 * const { objective } = await solveConicModel({
 *   model: { variables: { x: {}, y: {} }, maximize: "3*x + 4*y" },
 *   cones: [{ norm: ["x", "y"], atMost: 1 }],
 * });
 * // 5, to nine digits
 * ```
 */
export async function solveConicModel(
  { model: given, cones, gap = TOLERANCES.gap, timeLimit = Infinity }: ConicModelProblem,
  { signal, startedAt }: Pick<SolveOptions, "signal" | "startedAt"> = {},
): Promise<ConicModelResult> {
  for (const [key, value] of Object.entries({ gap, timeLimit })) {
    if (typeof value !== "number" || !(value >= 0)) throw badInput("expected a number that is at least 0", { key });
  }
  const run = new Run({ seed: 0, timeLimit, signal, startedAt });
  try {
    const parsed = modelSchema.safeParse(given);
    // The plain kind puts a fault in the model into words.
    if (!parsed.success) await coreLpModel.check({ model: given });
    const model = await compileModel(parsed.data ?? modelSchema.parse(given), "model", run);
    // The solver's gap leaves out the objective's constant, so beside one it must close the gap fully.
    const solution = await solveConic(await withCones(model, cones), run, { gap: model.constant === 0 ? gap : 0 });
    return resultOf(model, solution, run);
  } finally {
    run.close();
  }
}
