import { type Box, dot, type Run, TOLERANCES } from "@io/core-lp/kit";
import type { Piece, Surface } from "./surface";

// All pieces of an LP's optimum over a box of few parameters. The known pieces bound a polyhedron from below, whose
// corners are kept by the double description method. Where the optimum lies above a corner, its piece cuts that corner
// off. Once it lies above none, by convexity it lies above the pieces nowhere.

/** A corner, in shares of the box's ranges, then its height, then 1. The upward ray has 0 there. */
interface Corner {
  readonly place: Float64Array;
  /** A bit for each face that it lies on. */
  faces: bigint;
  isChecked: boolean;
}

export interface Envelope {
  readonly pieces: readonly Piece[];
  /** The most by which the optimum exceeds them. */
  readonly error: number;
}

function hasBits(mask: bigint, wanted: number): boolean {
  let count = 0;
  for (let rest = mask; rest > 0n && count < wanted; rest &= rest - 1n) count++;
  return count >= wanted;
}

/** The corners that are left where `face · place >= 0`, and the new ones on that face. */
function cut(corners: readonly Corner[], face: Float64Array, bit: bigint, noise: number): Corner[] {
  const sides = corners.map((corner) => ({ corner, slack: dot(face, corner.place) }));
  const [inside, outside] = [sides.filter(({ slack }) => slack > noise), sides.filter(({ slack }) => slack < -noise)];
  const added: Corner[] = [];
  for (const lost of outside) {
    const near = sides.filter(
      ({ corner }) => corner !== lost.corner && hasBits(corner.faces & lost.corner.faces, face.length - 2),
    );
    for (const kept of near) {
      const shared = kept.corner.faces & lost.corner.faces;
      if (kept.slack <= noise || near.some((other) => other !== kept && (other.corner.faces & shared) === shared))
        continue;
      const mix = lost.corner.place.map((value, at) => kept.slack * value - lost.slack * kept.corner.place[at]);
      added.push({ place: mix.map((value) => value / mix[mix.length - 1]), faces: shared | bit, isChecked: false });
    }
  }
  const touching = sides.filter(({ slack }) => Math.abs(slack) <= noise);
  for (const { corner } of touching) corner.faces |= bit;
  return [...[...inside, ...touching].map(({ corner }) => corner), ...added];
}

/** Drops each piece whose corners all lie on another, as that of a dual which is only optimal at a kink. */
function needed(pieces: ReadonlyMap<bigint, Piece>, corners: readonly Corner[]): Piece[] {
  let kept = [...pieces.keys()].reduce((mask, bit) => mask | bit, 0n);
  for (const bit of pieces.keys()) {
    const shared = corners.reduce((mask, { faces }) => (faces & bit ? mask & faces : mask), kept);
    if (shared !== bit) kept ^= bit;
  }
  return [...pieces].flatMap(([bit, piece]) => (kept & bit ? [piece] : []));
}

/** A piece is new if it lifts a corner by this share of the values, and a corner lies on a face within a tenth of it. */
const LIFT = TOLERANCES.noise / 10;

/** Gives nothing if that takes more than `mostSolves` LPs, or if one of them leaves doubt. */
export async function findEnvelope(
  surface: Surface,
  box: Box,
  mostSolves: number,
  run: Run,
): Promise<Envelope | undefined> {
  const { lower, upper } = box;
  const size = lower.length;
  const pointOf = (place: Float64Array): Float64Array =>
    lower.map((least, at) => (place[at] >= 1 ? upper[at] : least + place[at] * (upper[at] - least)));
  const faceOf = ({ intercept, slope }: Piece, height: number): Float64Array =>
    Float64Array.of(
      ...slope.map((value, at) => -value * (upper[at] - lower[at])),
      height,
      -intercept - dot(slope, lower),
    );
  const sizeOf = (face: Float64Array): number =>
    face.reduce((sum, value, at) => (at === size ? sum : sum + Math.abs(value)), 0);

  const first = await surface.at(pointOf(lower.map(() => 1 / 2)));
  if (!first || 2 ** size > mostSolves) return undefined;
  const floor = faceOf(first, 1);
  const walls = (1n << BigInt(2 * size)) - 1n;
  let bit = walls + 1n;
  let corners = Array.from({ length: 2 ** size }, (_, index): Corner => {
    const place = Float64Array.of(...lower.map((__, at) => (index >> at) & 1), 0, 1);
    place[size] = -dot(floor, place);
    return {
      place,
      faces: lower.reduce((mask, __, at) => mask | (1n << BigInt(2 * at + place[at])), bit),
      isChecked: false,
    };
  });
  corners.push({ place: new Float64Array(size + 2).with(size, 1), faces: walls, isChecked: true });

  const pieces = new Map<bigint, Piece>([[bit, first]]);
  let [error, scale] = [0, sizeOf(floor)];
  for (let solves = 0; solves < mostSolves && corners.length <= mostSolves && !run.mustStop(); solves++) {
    const corner = corners.find(({ isChecked }) => !isChecked);
    if (!corner) return { pieces: needed(pieces, corners), error };
    const point = pointOf(corner.place);
    const height = await surface.at(point);
    const piece = height ?? (await surface.wallAt(point));
    if (!piece) return undefined;
    const face = faceOf(piece, height ? 1 : 0);
    if (height) scale = Math.max(scale, sizeOf(face));
    const least = LIFT * (height ? scale : sizeOf(face));
    const lift = -dot(face, corner.place);
    if (lift <= least) {
      if (!height) return undefined;
      [corner.isChecked, error] = [true, Math.max(error, lift)];
      continue;
    }
    bit <<= 1n;
    if (height) pieces.set(bit, height);
    corners = cut(corners, face, bit, Math.min(least / 10, 1 / 2));
  }
  return undefined;
}
