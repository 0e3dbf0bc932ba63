export { type TwoStageAdversarialProblem, type TwoStageAdversarialResult, twoStageAdversarial } from "./adversarial";
export type { AdversarialAtom } from "./adversarial/result";
export { type TwoStageLinearProblem, type TwoStageLinearResult, twoStageLinear } from "./linear";
export type { RecourseAtom } from "./linear/result";
export { type TwoStageRandomizedProblem, type TwoStageRandomizedResult, twoStageRandomized } from "./randomized";
export { drawPlan } from "./randomized/draw";
export type { DrawnPlan } from "./randomized/result";
