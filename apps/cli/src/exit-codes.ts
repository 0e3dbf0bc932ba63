import type { ErrorCode, Status } from "@io/core-lp";

export const EXIT = {
  ok: 0,
  fault: 1,
  badInput: 2,
  noSolution: 3,
  unknown: 4,
  checkFailed: 5,
  interrupted: 130,
} as const;

export const EXIT_BY_STATUS: Readonly<Record<Status, number>> = {
  optimal: EXIT.ok,
  feasible: EXIT.ok,
  infeasible: EXIT.noSolution,
  unbounded: EXIT.noSolution,
  unknown: EXIT.unknown,
};

export const exitForError = (code: ErrorCode | null): number =>
  code === "bad-input" || code === "unsupported" ? EXIT.badInput : EXIT.fault;
