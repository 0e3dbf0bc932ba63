export { type TwoStageLinearProblem, type TwoStageLinearResult, twoStageLinear } from "./linear";
export type { RecourseAtom } from "./linear/result";
