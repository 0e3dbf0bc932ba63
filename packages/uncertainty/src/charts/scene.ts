import { tidy } from "@io/core-lp/kit";
import { meanOf, pointAt, readSamples, type SampleRecord, type Samples } from "../samples";
import type { AtomRecord } from "../set/records";

export interface GivenScene {
  /** The problem's table, if it has one. */
  readonly samples?: readonly SampleRecord[];
  /** As a result holds them. If they name their `sample`, the weight that they leave out stays at its sample. */
  readonly atoms: readonly (AtomRecord & { readonly probability: number })[];
  /** Those to choose from. Default: all that the atoms have. */
  readonly parameters?: readonly string[];
  /** What the titles call the atoms. Default: "the worst case". */
  readonly subject?: string;
  /** What the legend calls the atoms that are still at their samples. Without a name they are not marked. */
  readonly staying?: string;
}

export interface Mass {
  readonly probability: number;
  readonly at: Float64Array;
  /** The sample that it came from. */
  readonly from?: Float64Array;
}

/** Samples and atoms over the same parameters. */
export interface Scene {
  readonly names: readonly string[];
  readonly samples?: Samples;
  /** The atoms that have left their samples, or have none. */
  readonly moved: readonly Mass[];
  readonly stayed: readonly Mass[];
  /** Whether the atoms came from the samples. */
  readonly hasSources: boolean;
}

export function readScene({ samples: records, atoms, parameters }: GivenScene): Scene {
  const names = parameters ?? Object.keys(atoms[0]?.point ?? {});
  const hasColumns = records?.length && names.every((name) => typeof records[0][name] === "number");
  const samples = hasColumns ? readSamples(records, names, "samples") : undefined;
  const [moved, stayed]: Mass[][] = [[], []];
  for (const { probability, point, sample } of atoms) {
    if (!point || probability <= 0) continue;
    const at = new Float64Array(names.map((name) => point[name]));
    const from = samples && sample !== undefined ? pointAt(samples, sample) : undefined;
    const stays = from?.every((value, parameter) => value === at[parameter] || tidy(value) === tidy(at[parameter]));
    (stays ? stayed : moved).push({ probability, at, from });
  }
  return { names, samples, moved, stayed, hasSources: samples !== undefined && moved.every(({ from }) => from) };
}

export interface Summary {
  /** Its position in the scene's `names`. */
  readonly parameter: number;
  /** Its mean over the samples. */
  readonly before?: number;
  /** Its mean under the atoms. */
  readonly after: number;
  /** The mean distance that it was moved, or for atoms without samples their mean distance from `before` or `after`. */
  readonly movement: number;
  /** Over the samples and the atoms. */
  readonly range: readonly [low: number, high: number];
  /** Whether it takes at most two values, as a switch does. */
  readonly isSwitch: boolean;
}

/** Each parameter in a few figures. Those that move most come first, and then those that range widest. */
export function summarize({ names, samples, moved, hasSources }: Scene): Summary[] {
  const means = samples && meanOf(samples);
  const summaries = names.map((_, parameter): Summary => {
    const seen = new Set<number>();
    let [low, high] = [Infinity, -Infinity];
    const see = (value: number): void => {
      if (seen.size <= 2) seen.add(value);
      low = Math.min(low, value);
      high = Math.max(high, value);
    };
    const values = samples?.values ?? [];
    for (let place = parameter; place < values.length; place += names.length) see(values[place]);
    const before = means?.[parameter];
    let after = hasSources ? (before ?? 0) : 0;
    for (const { probability, at, from } of moved) {
      see(at[parameter]);
      after += probability * (at[parameter] - (from?.[parameter] ?? 0));
    }
    const movement = moved.reduce(
      (sum, { probability, at, from }) =>
        sum + probability * Math.abs(at[parameter] - (from?.[parameter] ?? before ?? after)),
      0,
    );
    return { parameter, before, after, movement: tidy(movement), range: [low, high], isSwitch: seen.size <= 2 };
  });
  const width = ({ range: [low, high] }: Summary): number => high - low;
  return summaries.sort((left, right) => right.movement - left.movement || width(right) - width(left));
}
