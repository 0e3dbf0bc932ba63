export {
  type InverseCombinatorialProblem,
  type InverseCombinatorialResult,
  inverseCombinatorial,
} from "./combinatorial";
export { type InverseCostProblem, type InverseCostResult, inverseCost } from "./cost";
export {
  type InverseCounterfactualProblem,
  type InverseCounterfactualResult,
  inverseCounterfactual,
} from "./counterfactual";
export { type InverseDistrictingProblem, type InverseDistrictingResult, inverseDistricting } from "./districting";
export { type InverseNoisyProblem, type InverseNoisyResult, inverseNoisy } from "./noisy";
export { type InverseOptimalValueProblem, type InverseOptimalValueResult, inverseOptimalValue } from "./optimal-value";
export { type InverseQuantileProblem, type InverseQuantileResult, inverseQuantile } from "./quantile";
export { type InverseSpanningTreeProblem, type InverseSpanningTreeResult, inverseSpanningTree } from "./spanning-tree";
export { type InverseWeightsProblem, type InverseWeightsResult, inverseWeights } from "./weights";
