import type { Affine } from "./optimality";

export function affineAt({ constant, terms }: Affine, point: ArrayLike<number>): number {
  let value = constant;
  for (const [column, coefficient] of terms) value += coefficient * point[column];
  return value;
}
