export { type FlowsGeneralizedProblem, type FlowsGeneralizedResult, flowsGeneralized } from "./generalized";
export { type FlowsMarketProblem, type FlowsMarketResult, flowsMarket } from "./market";
