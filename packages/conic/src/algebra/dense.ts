// Small square matrices, stored by rows.

/** Replaces a symmetric matrix by its lower Cholesky factor. Fails if the matrix is not positive definite. */
export function cholesky(matrix: Float64Array, order: number): boolean {
  for (let i = 0; i < order; i++) {
    const row = i * order;
    for (let j = 0; j <= i; j++) {
      let rest = matrix[row + j];
      for (let k = 0; k < j; k++) rest -= matrix[row + k] * matrix[j * order + k];
      if (j < i) matrix[row + j] = rest / matrix[j * order + j];
      else if (rest > 0) matrix[row + i] = Math.sqrt(rest);
      else return false;
    }
    for (let j = i + 1; j < order; j++) matrix[row + j] = 0;
  }
  return true;
}

/** `product = left · rightᵀ`. A product that is known to be `symmetric` takes half the work. */
export function timesTransposed(
  left: Float64Array,
  right: Float64Array,
  product: Float64Array,
  order: number,
  symmetric = false,
): void {
  // Two rows meet two rows at a time, which halves the reads. An odd last row is simply done twice.
  for (let i = 0; i < order; i += 2) {
    const top = i * order;
    const bottom = i + 1 < order ? top + order : top;
    const end = symmetric ? i + 1 : order;
    for (let j = 0; j < end; j += 2) {
      const next = j + 1 < order ? j + 1 : j;
      const near = j * order;
      const far = next * order;
      let topNear = 0;
      let topFar = 0;
      let bottomNear = 0;
      let bottomFar = 0;
      for (let k = 0; k < order; k++) {
        const a = left[top + k];
        const b = left[bottom + k];
        const c = right[near + k];
        const d = right[far + k];
        topNear += a * c;
        topFar += a * d;
        bottomNear += b * c;
        bottomFar += b * d;
      }
      product[top + j] = topNear;
      product[top + next] = topFar;
      product[bottom + j] = bottomNear;
      product[bottom + next] = bottomFar;
    }
  }
  if (!symmetric) return;
  for (let i = 1; i < order; i++) for (let j = 0; j < i; j++) product[j * order + i] = product[i * order + j];
}

export function transposeSquare(matrix: Float64Array, result: Float64Array, order: number): void {
  for (let i = 0; i < order; i++) for (let j = 0; j < order; j++) result[j * order + i] = matrix[i * order + j];
}

/** Replaces the symmetric `matrix` by `by · matrix · byᵀ`. */
export function congruence(by: Float64Array, matrix: Float64Array, scratch: Float64Array, order: number): void {
  timesTransposed(by, matrix, scratch, order);
  timesTransposed(scratch, by, matrix, order, true);
}
