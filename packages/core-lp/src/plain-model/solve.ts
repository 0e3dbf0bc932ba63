import { tidy } from "../base/numbers";
import { relativeGap } from "../base/tolerances";
import { quote } from "../base/words";
import type { EngineSettings } from "../engine/engine";
import type { Context } from "../kind/definition";
import type { Findings } from "../kind/result";
import { reducedCosts } from "../model/duality";
import { type Model, NameIndex, userValue } from "../model/model";
import { descends, recessionCone } from "../model/recession";
import { bearable } from "../reformulate/shrink-big-m";
import { findConflict } from "./conflict";
import { type ModelDetails, NO_ANSWER } from "./result";

type ModelFindings = Findings<ModelDetails>;

const variablesOf = (model: Model): NameIndex => new NameIndex(model.variableNames, "variable");

function answer(model: Model, point: Float64Array | null, objective: number, bound: number): ModelFindings {
  return {
    objective: point && userValue(model, objective),
    bound: Number.isFinite(bound) ? userValue(model, bound) : null,
    details: () => ({ ...NO_ANSWER, solution: point && variablesOf(model).toVector(point.map(tidy)) }),
  };
}

function prices(model: Model, rowDuals: Float64Array): Pick<ModelDetails, "duals" | "reducedCosts"> {
  const inUserSense = (values: Float64Array): Float64Array => values.map((value) => tidy(model.sign * value));
  // The engine leaves a dual of the wrong sign, within its tolerance, on a side that has no bound.
  const duals = rowDuals.map((dual, row) =>
    Number.isFinite((dual > 0 ? model.rowLower : model.rowUpper)[row]) ? dual : 0,
  );
  return {
    duals: new NameIndex(model.rowNames, "constraint").toVector(inUserSense(duals)),
    reducedCosts: variablesOf(model).toVector(inUserSense(reducedCosts(model, model.costs, duals))),
  };
}

async function infeasible(model: Model, { run, report }: Context<ModelDetails>): Promise<ModelFindings> {
  const proven = { proven: "infeasible", objective: null, bound: null } as const;
  report({ ...proven, details: () => NO_ANSWER });
  const conflict = await findConflict(model, run);
  const [lower, upper] = conflict.bounds;
  const warnings =
    conflict.constraints.length === 0 && upper
      ? [`The bounds of ${quote(lower.variable)}, from ${lower.value} to ${upper.value}, leave it no value.`]
      : [];
  return { ...proven, warnings, details: () => ({ ...NO_ANSWER, conflict }) };
}

async function unbounded(model: Model, point: Float64Array, { run }: Context<ModelDetails>): Promise<ModelFindings> {
  const { point: ray } = await (await run.open(recessionCone(model, model.costs))).solve();
  const nothing = { objective: null, bound: null };
  if (!ray || !descends(model.costs, ray)) return { ...nothing, unfinished: true, details: () => NO_ANSWER };
  const variables = variablesOf(model);
  const certificate = { point: variables.toSparseVector(point), ray: variables.toSparseVector(ray) };
  return { ...nothing, proven: "unbounded", details: () => ({ ...NO_ANSWER, certificate }) };
}

/** Hands the model to the engine, and explains it if it has no optimum. */
export async function solveModel(
  model: Model,
  context: Context<ModelDetails>,
  settings?: EngineSettings,
): Promise<ModelFindings> {
  const { run, report } = context;
  const solver = await run.open(bearable(model), settings);
  const best = { point: null as Float64Array | null, objective: Infinity, bound: -Infinity };
  const tell = (): void => report(answer(model, best.point, best.objective, Math.min(best.bound, best.objective)));
  const reachedGap = (): boolean =>
    best.point !== null && relativeGap(userValue(model, best.objective), userValue(model, best.bound)) <= context.gap;

  // The engine's own gap would leave out the objective's constant, so the gap is judged here.
  const { status, point, objective, bound, rowDuals } = await solver.solve({
    gap: model.constant === 0 ? context.gap : 0,
    onPoint(point, objective) {
      Object.assign(best, { point, objective });
      tell();
    },
    shouldStop(bound) {
      if (bound > best.bound) {
        best.bound = bound;
        tell();
      }
      return reachedGap();
    },
  });
  solver.close();
  run.iterations = 1;
  if (status === "infeasible") return infeasible(model, context);
  if (status === "unbounded" && point) return unbounded(model, point, context);
  const findings = answer(model, point, objective, Math.min(objective, Math.max(bound, best.bound)));
  if (!rowDuals) return { ...findings, unfinished: status !== "optimal" && !reachedGap() };
  return { ...findings, details: () => ({ ...findings.details(), ...prices(model, rowDuals) }) };
}
