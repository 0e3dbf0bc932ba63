import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** A seeded source of randomness. */
export interface Random {
  /** Uniform on [low, high), by default [0, 1). */
  uniform(low?: number, high?: number): number;
  /** Uniform on the whole numbers from `low` to `high`, both included. */
  integer(low: number, high: number): number;
  /** `size` different whole numbers from 0 to `population - 1`, in random order. */
  sample(population: number, size: number): Int32Array;
}

export function createRandom(seed: number): Random {
  const generator = xoroshiro128plus(seed);
  // Without a jump, neighboring seeds begin with nearly the same draws.
  generator.jump();
  const integer = (low: number, high: number): number => uniformInt(generator, low, high);
  return {
    uniform: (low = 0, high = 1) => low + (high - low) * uniformFloat64(generator),
    integer,
    sample(population, size) {
      const order = Int32Array.from({ length: population }, (_, index) => index);
      for (let index = 0; index < size; index++) {
        const pick = integer(index, population - 1);
        [order[index], order[pick]] = [order[pick], order[index]];
      }
      return order.subarray(0, size);
    },
  };
}
