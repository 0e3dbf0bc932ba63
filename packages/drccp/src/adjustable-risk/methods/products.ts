import type { ProgramBuilder } from "@io/core-lp/kit";

/** Adds a column that equals a binary times a factor in `[0, most]`, by McCormick's rows. */
export function addBinaryProduct(builder: ProgramBuilder, binary: number, factor: number, most: number): number {
  const product = builder.addColumn({ upper: most });
  builder.add({ indices: [product, binary], values: [1, -most], lower: -Infinity, upper: 0 });
  builder.add({ indices: [product, factor], values: [1, -1], lower: -Infinity, upper: 0 });
  builder.add({ indices: [product, factor, binary], values: [1, -1, -most], lower: -most, upper: Infinity });
  return product;
}

export const PRODUCT_NONZEROS = 7;
