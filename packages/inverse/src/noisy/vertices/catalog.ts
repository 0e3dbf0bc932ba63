import { TOLERANCES } from "@io/core-lp/kit";
import { type Placement, tieAt } from "../fits/scene";
import { type Condition, meets, type Query, type VertexSearch } from "./search";

// The vertices of one experiment in the order of their loss, listed as far as anyone has asked. Most questions are answered
// by reading down the list. Where vertices crowd, listing stops, and each question gets a search under its own conditions.

/** A list is not extended by more vertices than this at once. */
const MOST_LISTED = 200;
/** The nodes, for each item, after which a listing is given up, and after which a search turns to convex programs. */
const NODES_PER_ITEM = { listing: 40, fewRows: 200, manyRows: 5 };
/** With more rows than this, prices alone are seldom enough for long. */
const FEW_ROWS = 3;
/** A first look reaches this share of the way from the floor to the limit, or of the floor if that is more. */
const FIRST_STEP = { ofWay: 1e-3, ofFloor: 0.02 };
const MOST_REMEMBERED = 2000;

/** It throws `CUT_SHORT`. */
export class VertexCatalog {
  readonly #search: VertexSearch;
  /** In ascending order of loss. */
  readonly #known: Placement[] = [];
  readonly #keys = new Set<string>();
  /** Every vertex with less loss than this is known. */
  #radius: number;
  /** Whether a listing has failed. */
  #isCrowded = false;
  /** As `#radius`, for the vertices that meet some conditions. */
  readonly #radii = new Map<string, number>();

  constructor(search: VertexSearch) {
    this.#search = search;
    this.#radius = search.items.floor * (1 - TOLERANCES.noise) - tieAt(0);
  }

  /** The vertex of least loss that meets the conditions, if its loss is within the limit. */
  async nearest(conditions: readonly Condition[], limit: number): Promise<Placement | undefined> {
    const { floor } = this.#search.items;
    for (let key: string | undefined; ; ) {
      const best = this.#known.find((vertex) => meets(vertex, conditions));
      const answer = best && best.loss <= limit ? best : undefined;
      const wanted = answer?.loss ?? limit;
      if (wanted <= this.#radius) return answer;
      key ??= conditions.map(({ rows, isTight }) => `${isTight ? "+" : "-"}${rows}`).join("");
      const radius = Math.max(this.#radius, this.#radii.get(key) ?? -Infinity);
      if (wanted <= radius) return answer;
      const covered = radius - (this.#known[0]?.loss <= radius ? this.#known[0].loss : floor);
      const next =
        radius + Math.max(covered, FIRST_STEP.ofFloor * floor, FIRST_STEP.ofWay * (wanted - floor), tieAt(0));
      if (!this.#isCrowded && (await this.#list(next))) continue;
      if (this.#radii.size === MOST_REMEMBERED) this.#radii.clear();
      this.#radii.set(key, await this.#hunt(conditions, Math.min(next, wanted)));
    }
  }

  #keep(vertex: Placement): void {
    const key = vertex.tight.join("");
    if (this.#keys.has(key)) return;
    this.#keys.add(key);
    this.#known.splice(this.#known.findLastIndex(({ loss }) => loss <= vertex.loss) + 1, 0, vertex);
  }

  async #list(radius: number): Promise<boolean> {
    const most = this.#known.length + MOST_LISTED;
    const query: Query = {
      conditions: [],
      limit: radius + tieAt(radius),
      nodesLeft: NODES_PER_ITEM.listing * this.#search.items.root.length,
      onVertex: (vertex) => {
        this.#keep(vertex);
        if (this.#known.length > most) query.nodesLeft = -1;
      },
    };
    const isComplete = await this.#run(query);
    if (isComplete) this.#radius = radius;
    else this.#isCrowded = true;
    return isComplete;
  }

  /** Returns a loss below which no vertex is unknown that meets the conditions. */
  async #hunt(conditions: readonly Condition[], limit: number): Promise<number> {
    let radius = limit;
    const query: Query = {
      conditions,
      limit: limit + tieAt(limit),
      nodesLeft: Infinity,
      onVertex: (vertex) => {
        this.#keep(vertex);
        radius = vertex.loss + TOLERANCES.arithmetic * Math.max(1, vertex.loss);
        query.limit = 2 * vertex.loss - radius;
      },
    };
    await this.#run(query);
    return radius;
  }

  /** Searches by prices alone for a while, and then with convex programs. */
  async #run(query: Query): Promise<boolean> {
    const [search, { nodesLeft }] = [this.#search, query];
    if (search.isSharp) return search.search(query);
    const { rows, equalities, root } = search.items;
    const patience = NODES_PER_ITEM[rows.length + equalities.length > FEW_ROWS ? "manyRows" : "fewRows"] * root.length;
    query.nodesLeft = Math.min(nodesLeft, patience);
    if (await search.search(query)) return true;
    if (nodesLeft <= patience) return false;
    await search.sharpen();
    query.nodesLeft = nodesLeft;
    return search.search(query);
  }
}
