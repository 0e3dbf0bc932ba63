export { type InverseCostProblem, type InverseCostResult, inverseCost } from "./cost";
