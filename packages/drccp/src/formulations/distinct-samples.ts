import { dot } from "@io/core-lp/kit";
import { pointAt, type Samples } from "@io/uncertainty";

/** The same distribution on fewer samples: none weighs nothing, and none repeats. Each would cost a binary. */
export function distinctSamples(samples: Samples): Samples {
  const { names } = samples;
  const mix = Float64Array.from(names, (_, parameter) => 1 / (parameter + Math.PI));
  const alike = new Map<number, number[]>();
  const [kept, weights]: [Float64Array[], number[]] = [[], []];
  samples.weights.forEach((weight, sample) => {
    if (weight === 0) return;
    const point = pointAt(samples, sample);
    const hash = dot(mix, point);
    const candidates = alike.get(hash) ?? [];
    const same = candidates.find((other) => kept[other].every((value, parameter) => value === point[parameter]));
    if (same === undefined) {
      candidates.push(kept.push(point) - 1);
      alike.set(hash, candidates);
      weights.push(weight);
    } else weights[same] += weight;
  });
  if (kept.length === samples.count) return samples;
  const values = new Float64Array(kept.length * names.length);
  for (const [index, point] of kept.entries()) values.set(point, index * names.length);
  return { names, count: kept.length, values, weights: new Float64Array(weights) };
}
