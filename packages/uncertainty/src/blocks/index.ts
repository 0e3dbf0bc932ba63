// A set on a polytope as blocks of mass in a conic program, and the multipliers that bound a mean over it.
export { MoveFinder, nearestMove } from "./best-move";
export type { BestMove } from "./box-ascent";
export {
  boxOf,
  canReachZero,
  type Frame,
  frameOf,
  greatestIn,
  inMoves,
  type MoveBox,
  pointAfter,
  swingOf,
} from "./frame";
export { Mixture } from "./mixture";
export { addBlock, type Block, requireAt, weighed } from "./moves";
export { refuseEmptySet } from "./nonempty";
export { type Curve, curveAt, type Penalty, penaltyOf, type Tariff } from "./tariff";
export { readTariff, type TariffRecord, tariffClaim, tariffRecord } from "./tariff-record";
