export { ambiguitySchema, ballSchema, empiricalSchema, type GivenAmbiguity } from "./ambiguity";
export { howMomentsDiffer } from "./distribution";
export { type Moments, momentSchema, readMoments } from "./moments";
export {
  completeSquares,
  gradientAt,
  type ProductTerm,
  type Quadratic,
  quadraticAt,
  type SumOfSquares,
} from "./quadratic";
export {
  columnsOf,
  meanOf,
  type Points,
  pointAt,
  readPoints,
  readSamples,
  type SampleRecord,
  type Samples,
  samplesSchema,
} from "./samples";
export {
  type ConvexSupport,
  type FiniteSupport,
  howOutside,
  namesInSupport,
  readSupport,
  type Support,
} from "./support";
export { type Limit, limitsOn } from "./support-limits";
export { addSupportPoint, inColumns, requireNonpositive } from "./support-point";
export { addSupremum, type Curvature, type Gain, type Moves } from "./supremum";
export { type Move, Nearness, type WorstFailure } from "./worst-failure";
