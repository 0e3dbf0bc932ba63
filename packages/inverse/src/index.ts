export { type InverseCostProblem, type InverseCostResult, inverseCost } from "./cost";
export {
  type InverseCounterfactualProblem,
  type InverseCounterfactualResult,
  inverseCounterfactual,
} from "./counterfactual";
export { type InverseDistrictingProblem, type InverseDistrictingResult, inverseDistricting } from "./districting";
export { type InverseOptimalValueProblem, type InverseOptimalValueResult, inverseOptimalValue } from "./optimal-value";
export { type InverseNoisyProblem, type InverseNoisyResult, inverseNoisy } from "./noisy";
export { type InverseQuantileProblem, type InverseQuantileResult, inverseQuantile } from "./quantile";
export { type InverseWeightsProblem, type InverseWeightsResult, inverseWeights } from "./weights";
