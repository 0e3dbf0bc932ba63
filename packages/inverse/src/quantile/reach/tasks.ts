import { nearestPowerOfTwo, normOf, type Task } from "@io/core-lp/kit";
import { CUT_SHORT, unlessCutShort } from "../../polyhedra/cut-short";
import { builderOn } from "../../polyhedra/polyhedron";
import { Prober } from "./prober";
import type { Scene } from "./scene";

/** Asks how far one observation is from some faces. */
export interface Sounding {
  readonly observation: number;
  /** The tight inequalities of each face. */
  readonly faces: readonly (readonly number[])[];
  /** No distance beyond this is wanted. It is `null` for no limit. */
  readonly radius: number | null;
  /** Given if exact distances are wanted: a lower bound on each. Otherwise any point within the radius will do. */
  readonly least?: Float64Array;
}

/** For each face, the distance of the point that was found, or a lower bound past the radius. Nothing at a limit. */
export const projections: Task<Scene, Sounding, Float64Array | undefined> = {
  name: "projections",
  async open(scene, run) {
    const prober = new Prober(scene, run);
    return ({ observation, faces, radius, least }) =>
      unlessCutShort(async () => {
        prober.reset();
        const limit = radius ?? Infinity;
        const distances = new Float64Array(faces.length);
        // A point that was found for one row is often tight on others too.
        const known = new Map<number, number>();
        for (const [index, face] of faces.entries()) {
          const seen = face.length === 1 ? known.get(face[0]) : undefined;
          if (seen !== undefined && seen <= (least?.[index] ?? limit)) {
            distances[index] = seen;
            continue;
          }
          const probe = await (least
            ? prober.nearest(observation, face, limit, least[index])
            : prober.reach(observation, face, limit));
          distances[index] = probe.move ? Math.min(limit, normOf(scene.norm, probe.move)) : probe.distance;
          if (probe.move) for (const row of probe.tight) known.set(row, distances[index]);
        }
        return distances;
      });
  },
};

/** Asks how far a face extends from an observation on it or near it, within that observation's polyhedron. */
export interface Extent {
  readonly observation: number;
  readonly tight: readonly number[];
}

/** The least and the greatest value of each variable. */
export type Range = { readonly lower: Float64Array; readonly upper: Float64Array } | "empty" | "unbounded";

/** The forward problems that minimize and maximize each variable on a face. Nothing at a limit. */
export const forwardProblems: Task<Scene, Extent, Range | undefined> = {
  name: "forward-problems",
  async open(scene, run) {
    const { dimension, inequalities } = scene.polyhedron;
    const solver = await run.open(builderOn(scene.polyhedron).build(), { repeated: true });
    return ({ observation, tight }) =>
      unlessCutShort(async () => {
        const { setting, size } = scene.observations[observation];
        const unit = nearestPowerOfTwo(Math.min(1, size) * Math.max(1, size / LARGEST_SIZE));
        const sides = scene.settings[setting].map((side) => side / unit);
        const upper = sides.slice().fill(Infinity, 0, inequalities.length);
        for (const row of tight) upper[row] = sides[row];
        solver.setRowBounds(sides, upper);
        const range = { lower: new Float64Array(dimension), upper: new Float64Array(dimension) };
        for (const sign of [1, -1]) {
          for (let column = 0; column < dimension; column++) {
            solver.setCosts(new Float64Array(dimension).fill(sign, column, column + 1));
            const { status, point } = await solver.solve();
            if (status === "infeasible") return "empty";
            if (status === "unbounded") return status;
            if (status !== "optimal" || !point) throw CUT_SHORT;
            range[sign > 0 ? "lower" : "upper"][column] = unit * point[column];
          }
        }
        return range;
      });
  },
};

/** Numbers from 1 to this size suit the engine's absolute tolerances. */
const LARGEST_SIZE = 1e4;
