import { dot, TOLERANCES, UpdatableQr } from "@io/core-lp/kit";

// The point nearest to the origin in the hull of some vertices, which come one at a time (Wolfe). With each vertex p
// lifted to (height, p), it is the nonnegative least-squares fit of (1, 0), scaled so that its weights add up to 1.

interface Member {
  readonly vertex: Float64Array;
  /** Of the lifted vertex. */
  readonly length: number;
  weight: number;
}

export class NearestPoint {
  readonly #members: Member[] = [];
  readonly #factors: UpdatableQr;
  readonly #indices: Int32Array;
  #height = 0;

  constructor(private readonly size: number) {
    this.#factors = new UpdatableQr(size + 1);
    this.#indices = new Int32Array(size + 1).map((_, index) => index);
  }

  /** Returns the new nearest point, or nothing if the vertex does not help. It lies in the hull despite rounding. */
  add(vertex: Float64Array): Float64Array | undefined {
    const members = this.#members;
    this.#height ||= Math.sqrt(dot(vertex, vertex)) || 1;
    const length = Math.sqrt(this.#height ** 2 + dot(vertex, vertex));
    const values = new Float64Array(this.size + 1);
    values[0] = this.#height / length;
    for (let index = 0; index < this.size; index++) values[index + 1] = vertex[index] / length;
    const parts = this.#factors.decompose({ indices: this.#indices, values });
    if (parts.restLength <= TOLERANCES.arithmetic) return undefined;
    this.#factors.append(parts);
    const newcomer = { vertex, length, weight: 0 };
    members.push(newcomer);
    while (!this.#fit());
    if (members.at(-1) !== newcomer) return undefined;

    const total = members.reduce((sum, member) => sum + member.weight / member.length, 0);
    const point = new Float64Array(this.size);
    for (const member of members) {
      const share = member.weight / member.length / total;
      for (let index = 0; index < point.length; index++) point[index] += share * member.vertex[index];
    }
    return point;
  }

  /** Moves the weights toward the fit without signs, and says if they got there. If not, one reached 0 and has left. */
  #fit(): boolean {
    const members = this.#members;
    const { within } = this.#factors.decompose({ indices: [0], values: Float64Array.of(1) });
    const wanted = this.#factors.coefficients(within);
    let [share, leaving] = [1, -1];
    members.forEach(({ weight }, position) => {
      if (wanted[position] > 0) return;
      const reach = weight === 0 ? 0 : weight / (weight - wanted[position]);
      if (reach <= share) [share, leaving] = [reach, position];
    });
    members.forEach((member, position) => {
      member.weight = Math.max(0, member.weight + share * (wanted[position] - member.weight));
    });
    if (leaving < 0) return true;
    members.splice(leaving, 1);
    this.#factors.remove(leaving);
    return false;
  }
}
