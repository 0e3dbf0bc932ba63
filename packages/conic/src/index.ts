// The package has this one entry, for users and for the other @io packages alike.
export { type Eigensystem, symmetricEigen } from "./algebra/eigen";
export { ConicBuilder } from "./model/builder";
export type { Cone, ConicProgram } from "./model/program";
export { openConic, solveConic } from "./open";
export type { ConicSettings, ConicSolver } from "./solver";
