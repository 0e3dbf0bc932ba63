// The package has this one entry, for users and for the other @io packages alike.
export { type Eigensystem, symmetricEigen } from "./algebra/eigen";
export { ConicBuilder } from "./model/builder";
export { addDual, type Dual } from "./model/dual";
export type { Cone, ConicProgram } from "./model/program";
export { coneViolation } from "./model/violations";
export { openConic, solveConic } from "./open";
export type { ConicSettings, ConicSolver } from "./solver";
export type { WrittenCone } from "./written/read-cones";
export { type ConicModelProblem, type ConicModelResult, solveConicModel } from "./written/solve-model";
