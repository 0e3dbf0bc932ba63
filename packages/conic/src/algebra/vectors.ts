// The kit has these for any kind of array. The inner loops here see only one kind, which runs several times faster.

export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
  return sum;
}

export function absoluteDot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += Math.abs(left[at] * right[at]);
  return sum;
}

export function addMultiple(sum: Float64Array, factor: number, vector: Float64Array): void {
  for (let at = 0; at < vector.length; at++) sum[at] += factor * vector[at];
}
