import type { Fitter } from "./standing";

// Algorithm 1: one MILP over all experiments. Its ties and phase 2 are common to all methods.

export const twoPhase = (): Fitter => (standing) => standing.fitParts([standing.requestFor(standing.members)], []);
