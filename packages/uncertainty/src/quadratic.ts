import { type Affine, affineAt, forEachTerm, type Polynomial, type Term, TOLERANCES } from "@io/core-lp/kit";

/** `coefficient · ξ[first] · ξ[second]`. */
export type ProductTerm = readonly [first: number, second: number, coefficient: number];

/** A polynomial of degree 2 in the parameters, by their positions. */
export interface Quadratic extends Affine {
  readonly products: readonly ProductTerm[];
}

/** A convex quadratic as `Σ squares² + rest`. The rest has no term that a square could have taken in. */
export interface SumOfSquares {
  readonly squares: readonly Affine[];
  readonly rest: Affine;
}

/** The negative of a slack, which is at most 0 where the constraint holds. */
export function excessOf(slack: Polynomial, locate: (name: string) => number): Quadratic {
  const terms: Term[] = [];
  const products: ProductTerm[] = [];
  forEachTerm(slack, (names, value) => {
    const [first, second] = names.map(locate);
    if (value === 0) return;
    if (names.length === 1) terms.push([first, -value]);
    if (names.length === 2) products.push([first, second, -value]);
  });
  return { constant: 0 - slack.constant, terms, products };
}

export function quadraticAt(quadratic: Quadratic, point: ArrayLike<number>): number {
  let value = affineAt(quadratic, point);
  for (const [first, second, coefficient] of quadratic.products) value += coefficient * point[first] * point[second];
  return value;
}

export function gradientAt({ terms, products }: Quadratic, point: ArrayLike<number>): Float64Array {
  const gradient = new Float64Array(point.length);
  for (const [parameter, coefficient] of terms) gradient[parameter] += coefficient;
  for (const [first, second, coefficient] of products) {
    gradient[first] += coefficient * point[second];
    gradient[second] += coefficient * point[first];
  }
  return gradient;
}

/** A difference in which what cancels is exactly 0. */
function less(value: number, part: number, tolerance: number = TOLERANCES.arithmetic): number {
  return Math.abs(value - part) <= tolerance * Math.abs(part) ? 0 : value - part;
}

/**
 * Completes the squares of a quadratic, by a Cholesky factorization with pivots. That proves it convex, and spares a
 * solver the cancellation in `u² - 2000u + 1000000`. Gives nothing if the quadratic is not convex.
 */
export function completeSquares({ constant, terms, products }: Quadratic): SumOfSquares | undefined {
  const curved = [...new Set(products.flatMap((product) => product.slice(0, 2)))];
  const places = new Map(curved.map((parameter, place) => [parameter, place]));
  const matrix = curved.map(() => new Float64Array(curved.length));
  for (const [first, second, coefficient] of products) {
    const [row, column] = [places.get(first) as number, places.get(second) as number];
    matrix[row][column] += coefficient / 2;
    matrix[column][row] += coefficient / 2;
  }
  const sizes = matrix.map((row, place) => row[place]);
  if (sizes.some((size) => size < 0)) return undefined;
  const linear = new Map<number, number>();
  for (const [parameter, coefficient] of terms) linear.set(parameter, (linear.get(parameter) ?? 0) + coefficient);

  const squares: Affine[] = [];
  const open = new Set(curved.keys());
  const share = (place: number): number => (sizes[place] > 0 ? matrix[place][place] / sizes[place] : 0);
  let left = constant;
  while (open.size > 0) {
    const pivot = [...open].reduce((best, place) => (share(place) > share(best) ? place : best));
    if (share(pivot) <= TOLERANCES.arithmetic) break;
    const root = Math.sqrt(matrix[pivot][pivot]);
    const factor = [...open].map((place): Term => [place, matrix[pivot][place] / root]).filter(([, value]) => value);
    const shift = (linear.get(curved[pivot]) ?? 0) / (2 * root);
    for (const [row, value] of factor) {
      for (const [column, other] of factor) matrix[row][column] = less(matrix[row][column], value * other);
      linear.set(curved[row], less(linear.get(curved[row]) ?? 0, 2 * shift * value));
    }
    // What is left of the constant is the size of the set, however small that is beside its offset.
    left = less(left, shift ** 2, 8 * Number.EPSILON);
    open.delete(pivot);
    squares.push({ constant: shift, terms: factor.map(([place, value]) => [curved[place], value]) });
  }
  const isLeftOver = (row: number, column: number): boolean =>
    Math.abs(matrix[row][column]) > TOLERANCES.noise * Math.sqrt(sizes[row] * sizes[column]);
  if ([...open].some((row) => [...open].some((column) => isLeftOver(row, column)))) return undefined;
  return { squares, rest: { constant: left, terms: [...linear].filter(([, value]) => value !== 0) } };
}
