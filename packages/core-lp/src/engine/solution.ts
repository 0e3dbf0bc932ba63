/** Where a column or a row stands at a vertex. */
export const PLACES = { lower: 0, basic: 1, upper: 2 } as const;

/** One of `PLACES` for each column and row. As many are basic as there are rows. */
export interface Basis {
  readonly columns: Int32Array;
  readonly rows: Int32Array;
}

/** What a caller may ask of one solve. */
export interface SolveRequest {
  /** The relative gap at which a MILP may end. Default 0. */
  readonly gap?: number;
  /** Only points that cost less than this are wanted. */
  readonly cutoff?: number;
  /** A feasible point for a MILP to begin with. */
  readonly start?: Float64Array;
  /** A basis for an LP to begin with. */
  readonly basis?: Basis;
  /** A limit for this solve alone. The run's limit always holds. */
  readonly seconds?: number;
  /** Receives each better point of a MILP, rounded and checked. */
  onPoint?(point: Float64Array, objective: number): void;
  /** Polled during a MILP with its bound so far, which is true. Returning `true` ends the solve as `stopped`. */
  shouldStop?(bound: number): boolean;
}

/** The checked outcome of one solve. */
export interface Solution {
  /**
   * Under a cutoff, `infeasible` says that no point beats it. `imprecise` says that the engine's tolerances left
   * doubt; like `stopped`, it comes with the best point, if any, and a true bound.
   */
  readonly status: "optimal" | "infeasible" | "unbounded" | "stopped" | "imprecise";
  /** The best point, whole in its integer columns. If the program is unbounded, any feasible point. */
  readonly point: Float64Array | null;
  /** The point's cost, or infinity without one. */
  readonly objective: number;
  /** No point costs less than this. */
  readonly bound: number;
  /** For a solved program without integers: the objective's change per unit of each row's side. */
  readonly rowDuals: Float64Array | null;
}

export function withoutPoint(status: Solution["status"], bound: number): Solution {
  return { status, point: null, objective: Infinity, bound, rowDuals: null };
}

/** What a solver needs of the run that it belongs to. */
export interface Supervisor {
  /** The solvers that hold memory of the engine, which the run frees at its end. */
  readonly loaded: Set<{ close(): void }>;
  secondsLeft(): number;
  /** Whether the run has been cancelled or is out of time. */
  mustStop(): boolean;
  /** Lets timers and signals be heard, if they have not been for a while. */
  pause(): Promise<void>;
  countSolverCalls(calls: number): void;
}
