import { dot, largestMagnitude } from "../base/numbers";
import type { Norm } from "./norms";

/** The norm in which a gradient is measured when moves are measured in `norm`. */
export const dualNorm = (norm: Norm): Norm => (norm === "l2" ? "l2" : norm === "l1" ? "linf" : "l1");

export function normOf(norm: Norm, vector: ArrayLike<number>): number {
  if (norm === "l2") return Math.sqrt(dot(vector, vector));
  if (norm === "linf") return largestMagnitude(vector);
  let sum = 0;
  for (let index = 0; index < vector.length; index++) sum += Math.abs(vector[index]);
  return sum;
}
