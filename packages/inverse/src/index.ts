export { type InverseCostProblem, type InverseCostResult, inverseCost } from "./cost";
export { type InverseDistrictingProblem, type InverseDistrictingResult, inverseDistricting } from "./districting";
export { type InverseQuantileProblem, type InverseQuantileResult, inverseQuantile } from "./quantile";
export { type InverseWeightsProblem, type InverseWeightsResult, inverseWeights } from "./weights";
