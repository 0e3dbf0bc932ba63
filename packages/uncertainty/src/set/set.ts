import type { Vector } from "@io/core-lp";
import { type Norm, normOf } from "@io/core-lp/kit";
import type { DistinctSamples } from "../distinct";
import type { Moments } from "../moments";
import { pointAt } from "../samples";
import type { Support } from "../support";

// Every ambiguity set in one form. Mass comes from sources, each with its weight: a ball has one for each sample, and
// any other set a single one. A distribution spreads each source's weight over points of the support, such that
//
//   E[distance(sample, ξ)^order] <= radius^order   in a ball,   and   lower <= E[ψ(ξ)] <= upper   for each condition.
//
// The empirical distribution is the ball of radius 0. A set is plain data, which may cross to a worker.

export interface Ball {
  readonly samples: DistinctSamples;
  readonly radius: number;
  readonly norm: Norm;
  readonly order: number;
  /** On a finite support, the scenario that each sample is. */
  readonly homes?: readonly number[];
  /** On a finite support, distances that replace the norm: for each sample, to each scenario. */
  readonly distances?: readonly ArrayLike<number>[];
}

/** Mass from one source at one point. */
export interface Atom {
  readonly source: number;
  readonly point: Float64Array;
  /** The point's position in a finite support. */
  readonly scenario?: number;
}

export type Weighted<Kind extends Atom = Atom> = Kind & { readonly probability: number };

/** One convex part of a set. */
export interface Regime extends Moments {
  /** The values of the set's own variables, if it has any. */
  readonly values?: Vector;
  /** Once the set is settled: atoms that hold a distribution of this regime, each with some of its mass. */
  readonly start: readonly Atom[];
}

export interface AmbiguitySet {
  /** Where the user gave it. */
  readonly key: string;
  /** The parameters. */
  readonly names: readonly string[];
  /** Of the sources. They are positive and add up to 1. */
  readonly weights: Float64Array;
  readonly ball?: Ball;
  /** A finite one lists each scenario once. A convex one may be open, and may have integer columns. */
  readonly support: Support;
  /** What the scenarios of a finite support are called, if they have names. */
  readonly labels?: readonly string[];
  /** The set is their union. */
  readonly regimes: readonly Regime[];
}

/** Whether no mass can move, so that the samples are the only distribution. */
export const isPinned = ({ ball }: AmbiguitySet): boolean => ball?.radius === 0;

/** The most that the moves may cost in all. */
export const budgetOf = ({ ball }: AmbiguitySet): number => (ball ? ball.radius ** ball.order : 0);

/** What a unit of mass takes from the budget on its way to an atom. */
export function transportCost({ ball }: AmbiguitySet, { source, point, scenario }: Atom): number {
  if (!ball) return 0;
  if (ball.distances && scenario !== undefined) return ball.distances[source][scenario] ** ball.order;
  const move = pointAt(ball.samples, source).map((value, parameter) => point[parameter] - value);
  return normOf(ball.norm, move) ** ball.order;
}

/** A ball's samples where they stand. */
export function homeAtoms({ ball }: AmbiguitySet): Atom[] {
  return (ball?.samples.rows ?? []).flatMap((_, source) =>
    ball ? [{ source, point: pointAt(ball.samples, source), scenario: ball.homes?.[source] }] : [],
  );
}

/** On a finite support, every place to which a source may send mass. */
export function listedAtoms(set: AmbiguitySet, source: number): Atom[] {
  const { support, ball } = set;
  if (support.type !== "finite") return [];
  const at = (scenario: number): Atom => ({ source, point: pointAt(support.scenarios, scenario), scenario });
  if (ball?.homes && isPinned(set)) return [at(ball.homes[source])];
  return Array.from({ length: support.scenarios.count }, (_, scenario) => at(scenario));
}

/** Points that differ only in their last digits are one place. Veltkamp's split by this factor keeps 36 bits. */
const SPLIT = 2 ** 17 + 1;

const BYTES_AS_TEXT = new TextDecoder("latin1");

/** The same text, not meant for reading, for the atoms at one place, whatever their sources. */
export function placeOf({ point, scenario }: Omit<Atom, "source">): string {
  if (scenario !== undefined) return `#${scenario}`;
  return BYTES_AS_TEXT.decode(point.map((value) => SPLIT * value - (SPLIT * value - value) + 0));
}

export const atomKey = (atom: Atom): string => `${atom.source}:${placeOf(atom)}`;
