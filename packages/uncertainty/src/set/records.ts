import type { Vector } from "@io/core-lp";
import { badInput, keyPath, NameIndex, quote, schemas, tidy } from "@io/core-lp/kit";
import * as z from "zod";
import { PointIndex } from "../distinct";
import { pointAt } from "../samples";
import { type AmbiguitySet, type Atom, isPinned } from "./set";

// Atoms in the user's names, as results hold them, and back.

/** A place in the support. */
export interface PlaceRecord {
  /** By parameter. A scenario with a name has that in its place. */
  readonly point?: Vector;
  readonly scenario?: string;
}

export interface AtomRecord extends PlaceRecord {
  /** In a ball, the row of `samples`, from 0, that the mass came from. Equal rows count as the first of them. */
  readonly sample?: number;
}

export const placeClaim = z.object({ point: schemas.byName(z.number()).optional(), scenario: z.string().optional() });
export const atomClaim = placeClaim.extend({ sample: z.int().optional() });

/** A computed point loses its noisy digits. A listed one, and a value that is still its sample's, stay exact. */
export function placeRecord(
  set: AmbiguitySet,
  { source, point, scenario }: Omit<Atom, "source"> & Partial<Atom>,
): PlaceRecord {
  const { names, labels, ball } = set;
  if (labels && scenario !== undefined) return { scenario: labels[scenario] };
  const sample = ball && source !== undefined && pointAt(ball.samples, source);
  function shown(parameter: number): number {
    const value = point[parameter];
    if (scenario !== undefined) return value + 0;
    return sample && (isPinned(set) || tidy(value) === tidy(sample[parameter])) ? sample[parameter] + 0 : tidy(value);
  }
  return { point: Object.fromEntries(names.map((name, parameter) => [name, shown(parameter)])) };
}

export const atomRecord = (set: AmbiguitySet, atom: Atom): AtomRecord => ({
  ...placeRecord(set, atom),
  ...(set.ball && { sample: set.ball.samples.rows[atom.source] }),
});

/** Returns what reads a result's atoms. It refuses one that names no sample or scenario of the set. */
export function atomReader(set: AmbiguitySet): (claim: z.output<typeof atomClaim>, key: string) => Atom {
  const { names, support, labels, ball } = set;
  const parameters = new NameIndex(names, "parameter");
  const sources = new Map(ball?.samples.rows.map((row, source) => [row, source]));
  const byLabel = labels && new NameIndex(labels, "scenario");
  const byPoint = support.type === "finite" && !labels ? PointIndex.of(support.scenarios) : undefined;
  return (claim, key) => {
    const source = ball ? sources.get(claim.sample ?? -1) : 0;
    if (source === undefined)
      throw badInput("this is not the first row of a sample with weight", { key: keyPath(key, "sample") });
    const point = parameters.toArray(claim.point ?? [], keyPath(key, "point"));
    if (support.type !== "finite") return { source, point };
    const scenario = byLabel ? byLabel.find(claim.scenario ?? "") : byPoint?.find(point);
    if (scenario === undefined) {
      const what = claim.scenario === undefined ? "this point" : quote(claim.scenario);
      throw badInput(`${what} is no scenario that a distribution of the set can reach`, { key });
    }
    return { source, point: pointAt(support.scenarios, scenario), scenario };
  };
}
