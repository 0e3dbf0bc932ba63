export type { Attitude } from "./levels/attitude";
export { type BilevelLinearProblem, type BilevelLinearResult, bilevelLinear } from "./linear";
