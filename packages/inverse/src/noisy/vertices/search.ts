import { type Run, TOLERANCES } from "@io/core-lp/kit";
import { CUT_SHORT } from "../../polyhedra/cut-short";
import { slackAt } from "../../polyhedra/polyhedron";
import { costsToward, type Forward } from "../fits/forward";
import { hasTight } from "../fits/judge";
import { brokenSide, leewayAt, type Placement, placeAt, rowsWhere, type Scene } from "../fits/scene";
import { FaceBound, type FaceLoss } from "./face-bound";
import { INSIDE, type Items, itemsOf, LOWER, pointOf, type States, UPPER } from "./items";
import { narrow, openRows } from "./narrow";

// A depth-first search for the vertices of one experiment whose loss is within a limit. It settles first the item that is
// farthest from its bounds, since that one soon proves to be inside, and leaves the others no room.
//
// The prices of `narrow` cost next to nothing, and are enough where few rows tie the variables together. Once they have
// proved too weak, each face is also bounded by a convex program. Many sets of rows lead to a degenerate vertex, so one
// that is known is shut out of the search: any other vertex has a tight row that this one lacks.

/** One of these inequalities must be tight, or none of them may be. */
export interface Condition {
  readonly rows: readonly number[];
  readonly isTight: boolean;
}

export const meets = (vertex: Placement, conditions: readonly Condition[]): boolean =>
  conditions.every(({ rows, isTight }) => hasTight(vertex, rows) === isTight);

export interface Query {
  readonly conditions: readonly Condition[];
  /** The caller may lower it on the way. */
  limit: number;
  /** The search gives up after so many more nodes. */
  nodesLeft: number;
  /** Hears of each vertex within the limit that meets the conditions, perhaps more than once. */
  onVertex(vertex: Placement): void;
}

/** After so many convex programs, a forward solve looks for a vertex near the last one's point. */
const SOLVES_PER_GUESS = 32;
const NODES_PER_PAUSE = 64;

/** It throws `CUT_SHORT`. */
export class VertexSearch {
  readonly items: Items;
  readonly #scene: Scene;
  readonly #experiment: number;
  readonly #forward: Forward;
  readonly #run: Run;
  /** The degenerate vertices that are known, by their tight rows, each with its slack rows. */
  readonly #degenerate = new Map<string, { readonly vertex: Placement; readonly slack: readonly number[] }>();
  #faces: FaceBound | undefined;
  #nodes = 0;
  #solves = 0;

  constructor(scene: Scene, experiment: number, forward: Forward, run: Run) {
    [this.#scene, this.#experiment, this.#forward, this.#run] = [scene, experiment, forward, run];
    this.items = itemsOf(scene.experiments[experiment], scene.norm);
  }

  get isSharp(): boolean {
    return this.#faces !== undefined;
  }

  /** From now on, bounds faces by convex programs. */
  async sharpen(): Promise<void> {
    const faces = new FaceBound(this.#scene.experiments[this.#experiment], this.#scene.norm, this.#run);
    const { reach } = this.items;
    for (const row of reach.keys()) reach[row] = Math.max(reach[row], (await faces.on([row])).bound);
    this.#faces = faces;
  }

  /** Returns whether the search was finished. */
  async search(query: Query): Promise<boolean> {
    const { root, itemOf, stateOf } = this.items;
    const states = root.slice();
    for (const { rows, isTight } of query.conditions)
      if (!isTight) for (const row of rows) states[itemOf[row]] &= ~stateOf[row];
    for (const { vertex } of this.#degenerate.values()) this.#offer(query, vertex);
    await this.#visit(query, states, undefined);
    this.#faces?.close();
    return query.nodesLeft >= 0;
  }

  async #visit(query: Query, states: States, inherited: FaceLoss | undefined): Promise<void> {
    if (--query.nodesLeft < 0) return;
    if (++this.#nodes % NODES_PER_PAUSE === 0) await this.#run.pause();
    if (this.#run.mustStop()) throw CUT_SHORT;
    const asked = query.conditions.flatMap(({ rows, isTight }) => (isTight ? [rows] : []));
    const demands = [...asked, ...Array.from(this.#degenerate.values(), ({ slack }) => slack)];
    if (!narrow(this.items, states, { norm: this.#scene.norm, limit: query.limit, demands })) return;
    const point = pointOf(this.items, states);
    if (point) return this.#found(query, point);
    const face = await this.#faceLoss(query, states, inherited);
    for (const child of this.#split(states, asked, face?.point ?? this.items.center))
      if (!face || face.bound <= query.limit) await this.#visit(query, child, face);
  }

  #offer(query: Query, vertex: Placement): void {
    if (vertex.loss <= query.limit && meets(vertex, query.conditions)) query.onVertex(vertex);
  }

  #found(query: Query, point: Float64Array): void {
    if (brokenSide(this.#scene.experiments[this.#experiment].polyhedron, point)) return;
    const vertex = placeAt(this.#scene, this.#experiment, [point]);
    const slack = rowsWhere(vertex.tight, 0);
    const tightItems = new Set(rowsWhere(vertex.tight).map((row) => this.items.itemOf[row]));
    if (tightItems.size + this.items.equalities.length > point.length + 1)
      this.#degenerate.set(slack.join(), { vertex, slack });
    this.#offer(query, vertex);
  }

  /** The parent's answer stands if its point lies on this face too. */
  async #faceLoss(query: Query, states: States, inherited: FaceLoss | undefined): Promise<FaceLoss | undefined> {
    if (!this.#faces) return undefined;
    const { itemOf, stateOf } = this.items;
    const { inequalities } = this.#scene.experiments[this.#experiment].polyhedron;
    const tight = [...itemOf.keys()].filter((row) => states[itemOf[row]] === stateOf[row]);
    const last = inherited?.point;
    const leeway = last && leewayAt(last, TOLERANCES.feasibility);
    if (leeway && tight.every((row) => slackAt(inequalities[row], last) <= leeway(inequalities[row]))) return inherited;
    const face = await this.#faces.on(tight);
    if (face.point && face.bound <= query.limit && this.#solves++ % SOLVES_PER_GUESS === 0)
      await this.#guessNear(query, face.point);
    return face;
  }

  async #guessNear(query: Query, point: Float64Array): Promise<void> {
    const { polyhedron } = this.#scene.experiments[this.#experiment];
    const vertex = await this.#forward.vertexOf(polyhedron, costsToward(polyhedron, point));
    if (vertex) this.#found(query, vertex);
  }

  /** Two sets of states that cover these, the likelier first. There are none if every item is settled. */
  #split(states: States, asked: readonly (readonly number[])[], guide: Float64Array): States[] {
    const { dimension, rows, lower, upper, itemOf, stateOf, reach } = this.items;
    const halves = (item: number, first: number): States[] =>
      [first, states[item] & ~first].map((open) => states.with(item, open));
    const [unmet] = asked
      .map((demand) => openRows(this.items, states, demand))
      .filter((open) => open !== undefined)
      .sort((one, other) => one.length - other.length);
    if (unmet) {
      const nearest = unmet.reduce((best, row) => (reach[row] < reach[best] ? row : best));
      return halves(itemOf[nearest], stateOf[nearest]);
    }
    let [chosen, first, farthest] = [-1, 0, -Infinity];
    for (let item = 0; item < states.length; item++) {
      const open = states[item];
      if ((open & (open - 1)) === 0) continue;
      const below = item < dimension ? guide[item] - lower[item] : slackAt(rows[item - dimension], guide);
      const [down, up] = [open & LOWER ? below : Infinity, open & UPPER ? upper[item] - guide[item] : Infinity];
      if (Math.min(down, up) <= farthest) continue;
      [chosen, first, farthest] = [item, open & INSIDE || (down <= up ? LOWER : UPPER), Math.min(down, up)];
    }
    return chosen < 0 ? [] : halves(chosen, first);
  }
}
