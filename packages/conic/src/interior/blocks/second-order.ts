import { type Block, type BlockColumns, declareClique, type Pattern } from "./block";

// The cone is xᵀJx >= 0 and eᵀx >= 0, where J = 2·e·eᵀ - I reflects in the axis e. That axis is (1, 0, 0, ...) for
// the plain cone and (√½, √½, 0, ...) for the rotated one, so that one set of formulas serves both.
//
// With s and z scaled to xᵀJx = 1 (Vandenberghe, The CVXOPT linear and quadratic cone program solvers, 2010):
//
//   w = (s + J·z) / √(2 + 2·sᵀz)     v = (w + e) / √(2 + 2·eᵀw)     η⁴ = sᵀJs / zᵀJz, before that scaling
//   W = η·(2·v·vᵀ - J)               H = η²·(2·w·wᵀ - J)             and J·v, J·w and 1/η give the inverses
//
// A kept cone writes H as η²·(I + p·pᵀ - q·qᵀ), with a node for each of p and q, and so stays sparse.

/** A cone is condensed if the square of its columns' count is at most this, plus `CONDENSED_FILL` a nonzero. */
const CONDENSED_ENTRIES = 400;
const CONDENSED_FILL = 4;

export class SecondOrderBlock implements Block {
  readonly degree = 1;
  readonly #from: number;
  readonly #size: number;
  /** The first two entries of the axis. */
  readonly #axis0: number;
  readonly #axis1: number;
  readonly #columns: BlockColumns;
  /** The lower triangle of AᵀJA, if the cone is condensed. */
  readonly #gram: number[] | undefined;
  /** The block's own vectors, side by side, at the positions below. */
  readonly #memory: Float64Array;
  readonly #w = 0;
  readonly #v: number;
  readonly #reflectedV: number;
  readonly #reflectedW: number;
  readonly #lambda: number;
  readonly #ds: number;
  readonly #dz: number;
  readonly #scratch: number;
  #eta = Number.NaN;
  #lambdaSquare = Number.NaN;

  constructor(touched: BlockColumns, from: number, size: number, isRotated: boolean) {
    this.#from = from;
    this.#size = size;
    this.#axis0 = isRotated ? Math.SQRT1_2 : 1;
    this.#axis1 = isRotated ? Math.SQRT1_2 : 0;
    this.#columns = touched;
    const { columns, values } = this.#columns;
    const isCondensed = columns.length ** 2 <= CONDENSED_ENTRIES + CONDENSED_FILL * values.length;
    this.#v = size;
    this.#reflectedV = 2 * size;
    this.#lambda = 3 * size;
    this.#ds = 4 * size;
    this.#dz = 5 * size;
    this.#reflectedW = 6 * size;
    this.#scratch = 7 * size;
    this.#memory = new Float64Array(8 * size + (isCondensed ? columns.length : 0));
    this.#gram = isCondensed ? this.#findGram() : undefined;
  }

  #findGram(): number[] {
    const { columns, starts, rows, values } = this.#columns;
    const memory = this.#memory;
    const gram: number[] = [];
    for (let i = 0; i < columns.length; i++) {
      memory.fill(0, 0, this.#size);
      for (let at = starts[i]; at < starts[i + 1]; at++) memory[rows[at]] = values[at];
      this.#reflect(memory, 0, 0);
      for (let j = 0; j <= i; j++) gram.push(this.#columnDot(j, 0));
    }
    return gram;
  }

  #columnDot(column: number, vector: number): number {
    const { starts, rows, values } = this.#columns;
    let sum = 0;
    for (let at = starts[column]; at < starts[column + 1]; at++) sum += values[at] * this.#memory[vector + rows[at]];
    return sum;
  }

  #along(x: Float64Array, at: number): number {
    return this.#axis0 * x[at] + this.#axis1 * x[at + 1];
  }

  #addAxis(x: Float64Array, at: number, amount: number): void {
    x[at] += amount * this.#axis0;
    x[at + 1] += amount * this.#axis1;
  }

  /** Writes `J·x` into the block's memory. */
  #reflect(x: Float64Array, at: number, to: number): void {
    const head = x[at];
    const next = x[at + 1];
    this.#memory[to] = this.#axis1 === 0 ? head : next;
    this.#memory[to + 1] = this.#axis1 === 0 ? -next : head;
    for (let i = 2; i < this.#size; i++) this.#memory[to + i] = -x[at + i];
  }

  /** `xᵀJy` for two vectors in one array. */
  #form(array: Float64Array, x: number, y: number): number {
    let rest = 0;
    for (let i = 2; i < this.#size; i++) rest += array[x + i] * array[y + i];
    return this.#axis1 === 0
      ? array[x] * array[y] - (array[x + 1] * array[y + 1] + rest)
      : array[x] * array[y + 1] + array[x + 1] * array[y] - rest;
  }

  /** Writes `factor · (2·u·uᵀ - J) · x`, where `u` lies in the block's memory. The result may replace `x`. */
  #transform(u: number, factor: number, x: Float64Array, at: number, result: Float64Array, to: number): void {
    const memory = this.#memory;
    const size = this.#size;
    let twice = 0;
    for (let i = 0; i < size; i++) twice += memory[u + i] * x[at + i];
    twice *= 2;
    const head = x[at];
    const next = x[at + 1];
    result[to] = factor * (twice * memory[u] - (this.#axis1 === 0 ? head : next));
    result[to + 1] = factor * (twice * memory[u + 1] - (this.#axis1 === 0 ? -next : head));
    for (let i = 2; i < size; i++) result[to + i] = factor * (twice * memory[u + i] + x[at + i]);
  }

  declare(pattern: Pattern): void {
    if (this.#gram) {
      declareClique(pattern, this.#columns.columns);
      return;
    }
    const extras = [pattern.addNode(1), pattern.addNode(-1)];
    for (let i = 0; i < this.#size; i++) {
      const node = pattern.keepRow(this.#from + i);
      for (const other of [node, ...extras]) pattern.addEntry(node, other);
    }
    for (const node of extras) pattern.addEntry(node, node);
  }

  start(sides: Float64Array, s: Float64Array, z: Float64Array): void {
    const size = Math.max(1, this.#along(sides, this.#from));
    this.#addAxis(s, this.#from, size);
    this.#addAxis(z, this.#from, 1 / size);
  }

  rescale(s: Float64Array, z: Float64Array): boolean {
    const memory = this.#memory;
    const from = this.#from;
    const size = this.#size;
    const sLength = Math.sqrt(this.#form(s, from, from));
    const zLength = Math.sqrt(this.#form(z, from, from));
    if (!(sLength > 0 && zLength > 0 && s[from] > 0 && z[from] > 0)) return false;
    this.#eta = Math.sqrt(sLength / zLength);
    this.#lambdaSquare = sLength * zLength;
    let product = 0;
    for (let i = from; i < from + size; i++) product += s[i] * z[i];
    const wScale = 1 / Math.sqrt(2 + (2 * product) / this.#lambdaSquare);
    this.#reflect(z, from, this.#w);
    for (let i = 0; i < size; i++) {
      memory[this.#w + i] = wScale * (s[from + i] / sLength + memory[this.#w + i] / zLength);
    }
    const vScale = 1 / Math.sqrt(2 + 2 * this.#along(memory, this.#w));
    for (let i = 0; i < size; i++) memory[this.#v + i] = vScale * memory[this.#w + i];
    this.#addAxis(memory, this.#v, vScale);
    this.#reflect(memory, this.#w, this.#reflectedW);
    this.#reflect(memory, this.#v, this.#reflectedV);
    this.#transform(this.#v, this.#eta, z, from, memory, this.#lambda);
    return true;
  }

  fill(entries: Float64Array, from: number): number {
    const gram = this.#gram;
    if (!gram) return this.#fillKept(entries, from);
    const memory = this.#memory;
    const images = this.#scratch + this.#size;
    const weight = 1 / (this.#eta * this.#eta);
    for (let i = 0, at = 0; at < gram.length; i++) {
      const image = this.#columnDot(i, this.#reflectedW);
      memory[images + i] = image;
      for (let j = 0; j <= i; j++, at++) entries[from + at] = weight * (2 * image * memory[images + j] - gram[at]);
    }
    return from + gram.length;
  }

  /**
   * H / η² stretches `e + u` by `(eᵀw + length)²` and `e - u` by its inverse, where `length · u` is the part of w
   * across e. The two factors of a rotated cone are first brought to one size, which J does not notice.
   */
  #fillKept(entries: Float64Array, from: number): number {
    const memory = this.#memory;
    const across = this.#scratch;
    const balance = this.#axis1 === 0 ? 1 : Math.sqrt(memory[this.#w] / memory[this.#w + 1]);
    memory.copyWithin(across, this.#w, this.#w + this.#size);
    memory[across] /= balance;
    memory[across + 1] *= balance;
    const along = this.#along(memory, across);
    this.#addAxis(memory, across, -along);
    let length = 0;
    for (let i = 0; i < this.#size; i++) length += memory[across + i] ** 2;
    length = Math.sqrt(length);
    const pScale = Math.sqrt(length * (along + length));
    const qScale = pScale / (along + length);
    let at = from;
    for (let i = 0; i < this.#size; i++) {
      const scale = this.#eta * (i === 0 ? balance : i === 1 ? 1 / balance : 1);
      const axis = i === 0 ? this.#axis0 : i === 1 ? this.#axis1 : 0;
      const unit = length > 0 ? memory[across + i] / length : 0;
      entries[at++] = -scale * scale;
      entries[at++] = scale * pScale * (axis + unit);
      entries[at++] = scale * qScale * (axis - unit);
    }
    entries[at++] = 1;
    entries[at++] = -1;
    return at;
  }

  divideCondensed(vector: Float64Array): void {
    if (!this.#gram) return;
    this.#transform(this.#reflectedW, 1 / (this.#eta * this.#eta), vector, this.#from, vector, this.#from);
  }

  multiplyKept(vector: Float64Array, product: Float64Array): void {
    if (this.#gram) return;
    this.#transform(this.#w, this.#eta * this.#eta, vector, this.#from, product, this.#from);
  }

  /** How fast a scaled direction leaves the cone from λ: the inverse of the longest step, if positive. */
  #pace(direction: number): number {
    const mixed = this.#form(this.#memory, this.#lambda, direction);
    const own = this.#form(this.#memory, direction, direction);
    return (Math.sqrt(Math.max(0, mixed * mixed - own * this.#lambdaSquare)) - mixed) / this.#lambdaSquare;
  }

  longestStep(ds: Float64Array, dz: Float64Array, limit: number): number {
    this.#transform(this.#reflectedV, 1 / this.#eta, ds, this.#from, this.#memory, this.#ds);
    this.#transform(this.#v, this.#eta, dz, this.#from, this.#memory, this.#dz);
    const pace = Math.max(this.#pace(this.#ds), this.#pace(this.#dz));
    return pace * limit > 1 ? 1 / pace : limit;
  }

  correct(target: number, weight: number, correction: Float64Array): void {
    const memory = this.#memory;
    const d = this.#scratch;
    // x ∘ y = (eᵀx)·y + (eᵀy)·x - (xᵀJy)·e
    const dsAlong = weight * this.#along(memory, this.#ds);
    const dzAlong = weight * this.#along(memory, this.#dz);
    for (let i = 0; i < this.#size; i++)
      memory[d + i] = dsAlong * memory[this.#dz + i] + dzAlong * memory[this.#ds + i];
    this.#addAxis(memory, d, -weight * this.#form(memory, this.#ds, this.#dz) - target);

    // The solution of λ ∘ u = d replaces d.
    const lambdaAlong = this.#along(memory, this.#lambda);
    const dAlong = this.#along(memory, d);
    const uAlong = this.#form(memory, this.#lambda, d) / this.#lambdaSquare;
    for (let i = 0; i < this.#size; i++) {
      memory[d + i] = (memory[d + i] - uAlong * memory[this.#lambda + i]) / lambdaAlong;
    }
    this.#addAxis(memory, d, 2 * uAlong - dAlong / lambdaAlong);
    this.#transform(this.#v, this.#eta, memory, d, correction, this.#from);
  }
}
