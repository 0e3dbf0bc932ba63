import { type Context, type Task, TOLERANCES } from "@io/core-lp/kit";
import { unlessCutShort } from "../../polyhedra/cut-short";
import { Forward } from "../fits/forward";
import { Judge } from "../fits/judge";
import { type Placement, placeAt, type Scene } from "../fits/scene";
import { VertexCatalog } from "../vertices/catalog";
import { VertexSearch } from "../vertices/search";
import { fitByKkt } from "./kkt-fit";
import { widestSlacks } from "./kkt-program";
import { fitByTree } from "./part-tree";
import type { Part, PartRequest } from "./parts";
import type { Workshop } from "./standing";

export type PartTask = Task<Scene, PartRequest, Part>;

/** Fits parts by the tree. Each experiment's list of vertices is kept for later parts. */
export const treeParts: PartTask = {
  name: "tree-parts",
  async open(scene, run) {
    const [judge, forward] = [new Judge(scene, run), new Forward(run)];
    const catalogs: VertexCatalog[] = [];
    function catalogOf(experiment: number): VertexCatalog {
      catalogs[experiment] ??= new VertexCatalog(new VertexSearch(scene, experiment, forward, run));
      return catalogs[experiment];
    }
    return (request) => fitByTree(request, { judge, run, catalogOf });
  },
};

/** Fits parts by the MILP. Each experiment's big-Ms are kept for later parts. */
export const kktParts: PartTask = {
  name: "kkt-parts",
  async open(scene, run) {
    const judge = new Judge(scene, run);
    const widest: number[][] = [];
    async function widestOf(experiment: number): Promise<number[]> {
      widest[experiment] ??= await widestSlacks(scene.experiments[experiment], run);
      return widest[experiment];
    }
    return (request) => fitByKkt(request, { scene, judge, run, widestOf });
  },
};

export interface Trial {
  readonly experiment: number;
  readonly costs: Float64Array;
}

/** Places an experiment at an optimal vertex of some costs. Nothing if there is none, or at a limit. */
export const forwardProblems: Task<Scene, Trial, Placement | undefined> = {
  name: "forward-problems",
  async open(scene, run) {
    const forward = new Forward(run);
    return ({ experiment, costs }) =>
      unlessCutShort(async () => {
        const vertex = await forward.vertexOf(scene.experiments[experiment].polyhedron, costs);
        return vertex && placeAt(scene, experiment, [vertex]);
      });
  },
};

export async function openWorkshop(
  scene: Scene,
  task: PartTask,
  { run, gap, openTask }: Pick<Context<unknown>, "run" | "gap" | "openTask">,
): Promise<Workshop> {
  return {
    scene,
    run,
    judge: new Judge(scene, run),
    parts: await openTask(task, scene, scene.experiments.length),
    forward: await openTask(forwardProblems, scene, scene.experiments.length),
    gap: gap > TOLERANCES.gap ? gap : 0,
  };
}
