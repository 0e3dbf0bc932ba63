import type { Arithmetic } from "@io/core-lp/kit";
import { type Blossom, chainTo, largest, leafOf, nodesOf, rebase, reversed, type Step } from "./blossom";
import { type Links, otherEnd } from "./graph";
import { Heap } from "./heap";

// Edmonds's blossom method, with one alternating tree at a time. Each node has a dual u, and an edge between two
// outermost blossoms has the slack cost + u + u, which never falls below 0. As time passes, u falls at even depths of the
// tree and rises at odd ones, and the duals of the blossoms move the other way. A heap holds the moments at which
// something reaches 0, so no value is ever compared with 0, and doubles need no tolerance.

/** An edge becomes tight, a node's dual runs out, or an odd blossom's does. */
type Event<Value> = { readonly time: Value } & (
  | { readonly edge: number }
  | { readonly node: number }
  | { readonly blossom: Blossom<Value> }
);

/** A cheapest matching in any undirected graph, for costs of any sign, once `add` has been called for every node. */
export class GeneralMatching<Value> {
  readonly #arithmetic: Arithmetic<Value>;
  readonly #links: Links;
  readonly #costs: ArrayLike<Value>;
  readonly #perfect: boolean;
  /** By node: its edge or -1, its dual, its own blossom, and the outermost one around it. */
  readonly #mates: Int32Array;
  readonly #duals: Value[];
  readonly #leaves: Blossom<Value>[];
  readonly #outer: Blossom<Value>[];
  readonly #heap: Heap<Value>;
  readonly #events: Event<Value>[] = [];
  /** By edge, its last event. Earlier ones are out of date. */
  readonly #latest: Int32Array;
  readonly #labeled = new Set<Blossom<Value>>();
  #time: Value;

  constructor(arithmetic: Arithmetic<Value>, links: Links, costs: ArrayLike<Value>, perfect: boolean) {
    const { zero, negate, max } = arithmetic;
    const { starts, edgeOf } = links;
    [this.#arithmetic, this.#links, this.#costs, this.#perfect, this.#time] = [arithmetic, links, costs, perfect, zero];
    this.#mates = new Int32Array(starts.length - 1).fill(-1);
    this.#leaves = Array.from(this.#mates, (_, base) => leafOf(base, zero));
    this.#outer = [...this.#leaves];
    this.#duals = this.#leaves.map(({ base }) => {
      const gains = Array.from(edgeOf.subarray(starts[base], starts[base + 1]), (edge) => negate(costs[edge]));
      return this.#half(gains.reduce((most, gain) => max(most, gain), perfect ? (gains[0] ?? zero) : zero));
    });
    this.#heap = new Heap(arithmetic.compare);
    this.#latest = new Int32Array(costs.length);
  }

  /** The edges of the matching. */
  edges(): number[] {
    return Array.from(this.#mates).filter((edge, node) => edge >= 0 && this.#links.from[edge] === node);
  }

  /** Matches a node, unless it is better left single. It returns `false` if no perfect matching exists. */
  add(root: number): boolean {
    if (this.#mates[root] >= 0) return true;
    this.#heap.clear();
    this.#events.length = 0;
    this.#time = this.#arithmetic.zero;
    this.#relabel(this.#outer[root], 1);
    this.#watch(this.#outer[root]);
    let next = this.#heap.pop();
    while (next >= 0 && !this.#handle(next)) next = this.#heap.pop();
    for (const blossom of this.#labeled) this.#relabel(blossom, 0);
    return next >= 0;
  }

  #half(value: Value): Value {
    const { one, add, divide } = this.#arithmetic;
    return divide(value, add(one, one));
  }

  /** Brings a blossom's values up to date. */
  #settle(blossom: Blossom<Value>): void {
    const { add, subtract } = this.#arithmetic;
    if (blossom.label !== 0 && blossom.since !== this.#time) {
      const fall = blossom.label > 0 ? subtract(this.#time, blossom.since) : subtract(blossom.since, this.#time);
      [blossom.dual, blossom.fallen] = [add(blossom.dual, fall), add(blossom.fallen, fall)];
    }
    blossom.since = this.#time;
  }

  #dualOf(node: number): Value {
    this.#settle(this.#outer[node]);
    return this.#arithmetic.subtract(this.#duals[node], this.#outer[node].fallen);
  }

  #relabel(blossom: Blossom<Value>, label: Blossom<Value>["label"]): void {
    this.#settle(blossom);
    blossom.label = label;
    if (label === 0) this.#labeled.delete(blossom);
    else this.#labeled.add(blossom);
  }

  /** Puts a blossom's nodes under another outermost blossom, which has no label. */
  #move(blossom: Blossom<Value>, outer: Blossom<Value>): void {
    for (const node of nodesOf(blossom)) {
      this.#duals[node] = this.#arithmetic.add(this.#dualOf(node), outer.fallen);
      this.#outer[node] = outer;
    }
  }

  /** Lets an object stand for a blossom in place of its own. Nodes keep the object, so they need not be visited. */
  #rehouse({ base, size, children, steps, dual }: Blossom<Value>, house: Blossom<Value>): Blossom<Value> {
    for (const child of children) child.parent = house;
    if (size === 1) this.#leaves[base] = house;
    return Object.assign(house, { base, size, children, steps, dual });
  }

  #schedule(event: Event<Value>): number {
    this.#heap.push(this.#events.length, event.time);
    return this.#events.push(event) - 1;
  }

  /** Schedules what a blossom's new label brings. */
  #watch(blossom: Blossom<Value>): void {
    const { add } = this.#arithmetic;
    const { starts, heads, edgeOf } = this.#links;
    if (blossom.label < 0) {
      if (blossom.size > 1) this.#schedule({ time: add(this.#time, blossom.dual), blossom });
      return;
    }
    for (const node of nodesOf(blossom)) {
      const dual = this.#dualOf(node);
      if (blossom.label > 0 && !this.#perfect) this.#schedule({ time: add(this.#time, dual), node });
      for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
        const [edge, other] = [edgeOf[arc], this.#outer[heads[arc]]];
        const speed = blossom.label + other.label;
        if (speed <= 0 || other === this.#outer[node]) continue;
        const slack = add(this.#costs[edge], add(dual, this.#dualOf(heads[arc])));
        this.#latest[edge] = this.#schedule({ time: add(this.#time, speed > 1 ? this.#half(slack) : slack), edge });
      }
    }
  }

  /** Says whether the event ended the search. */
  #handle(position: number): boolean {
    const event = this.#events[position];
    this.#time = event.time;
    if ("node" in event) {
      this.#flip(event.node, -1);
      return true;
    }
    if ("blossom" in event) {
      if (event.blossom.label < 0) this.#expand(event.blossom);
      return false;
    }
    const given = { edge: event.edge, from: this.#links.from[event.edge], to: this.#links.to[event.edge] };
    const step = this.#outer[given.from].label > 0 ? given : reversed(given);
    const [near, far] = [this.#outer[step.from], this.#outer[step.to]];
    if (this.#latest[step.edge] !== position || near === far || near.label + far.label <= 0) return false;
    if (far.label > 0) this.#shrink(step);
    else if (this.#mates[far.base] >= 0) this.#grow(step);
    else {
      this.#flip(step.from, step.edge);
      this.#flip(step.to, step.edge);
      return true;
    }
    return false;
  }

  /** The matched edge that leaves a blossom's base. */
  #exitOf({ base }: Blossom<Value>): Step | undefined {
    const edge = this.#mates[base];
    return edge < 0 ? undefined : { edge, from: base, to: otherEnd(this.#links, edge, base) };
  }

  #grow(step: Step): void {
    const odd = this.#outer[step.to];
    const even = this.#outer[(this.#exitOf(odd) as Step).to];
    odd.entry = step;
    this.#relabel(odd, -1);
    this.#relabel(even, 1);
    for (const blossom of [odd, even]) this.#watch(blossom);
  }

  /** The steps from the blossom of a node at an even depth up to the root. */
  #climb(node: number): Step[] {
    const steps: Step[] = [];
    for (let exit = this.#exitOf(this.#outer[node]); exit; ) {
      const entry = this.#outer[exit.to].entry as Step;
      steps.push(exit, reversed(entry));
      exit = this.#exitOf(this.#outer[entry.from]);
    }
    return steps;
  }

  /** Gives a node at an even depth another edge, or none, and switches the matching from there up to the root. */
  #flip(node: number, edge: number): void {
    const match = (end: number, by: number): void => {
      rebase(this.#outer[end], end, this.#leaves, this.#mates);
      this.#mates[end] = by;
    };
    const steps = this.#climb(node);
    match(node, edge);
    for (let at = 1; at < steps.length; at += 2)
      for (const end of [steps[at].from, steps[at].to]) match(end, steps[at].edge);
  }

  #shrink(step: Step): void {
    const { zero } = this.#arithmetic;
    const [down, up] = [this.#climb(step.from), this.#climb(step.to)];
    while (down.length > 0 && down.at(-1)?.edge === up.at(-1)?.edge) for (const path of [down, up]) path.pop();
    const steps = [...down.reverse().map(reversed), step, ...up];
    const members = steps.map(({ from }) => this.#outer[from]);
    const isOdd = members.map(({ label }) => label < 0);
    for (const member of members) this.#relabel(member, 0);
    const outer = largest(members);
    const children = members.map((member) => (member === outer ? this.#rehouse(outer, leafOf(-1, zero)) : member));
    for (const member of members) if (member !== outer) this.#move(member, outer);
    const size = children.reduce((sum, child) => sum + child.size, 0);
    this.#rehouse({ ...children[0], size, children, steps, dual: zero }, outer);
    this.#relabel(outer, 1);
    // Only the nodes that were at an odd depth have anything new to schedule.
    for (const [at, child] of children.entries()) if (isOdd[at]) this.#watch({ ...child, label: 1 });
  }

  /** Opens an odd blossom. The way of even length from its entry to its base stays in the tree. */
  #expand(blossom: Blossom<Value>): void {
    const { children, steps } = blossom;
    const entry = blossom.entry as Step;
    const first = children.indexOf(chainTo(blossom, this.#leaves[entry.to])[0]);
    const heir = largest(children);
    this.#relabel(blossom, 0);
    for (const child of children) if (child !== heir) this.#move(child, child);
    this.#rehouse(heir, blossom);
    const way = first % 2 === 1 ? steps.slice(first) : steps.slice(0, first).reverse().map(reversed);
    for (const [at, step] of [entry, ...way].entries()) {
      this.#outer[step.to].entry = step;
      this.#relabel(this.#outer[step.to], at % 2 === 0 ? -1 : 1);
    }
    for (const child of children) this.#watch(child === heir ? blossom : child);
  }
}
