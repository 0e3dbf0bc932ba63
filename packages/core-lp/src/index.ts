export { type ErrorCode, type IoError, isIoError } from "./base/errors";
export type { Kind, Progress, SolveOptions, Understanding, VerifyOptions } from "./kind/kind";
export type { Result, Status } from "./kind/result";
export type { Check, Verdict } from "./kind/verdict";
export type { PlanMap, Table, View } from "./kind/view";
export type { IndexedModel, Vector } from "./model/model";
export type { StochasticModel } from "./model/stochastic";
export { type CoreLpModelProblem, type CoreLpModelResult, coreLpModel } from "./plain-model";
export type { Executor } from "./run/tasks";
