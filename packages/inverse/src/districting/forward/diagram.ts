import { type State, unitCount } from "../state/state";
import { narrowOrder, neighborsOf } from "./sweep";

// Every partition into connected districts, as the paths of a layered graph: the frontier method of Kawahara, Horiyama,
// Hotta and Minato. Layer k decides the district of the k-th unit. What the later units may do depends only on the
// frontier: which of its units share a district, and which of those are already connected. Partial plans that agree in
// that share a node, so the graph counts the plans long before they could be listed.

/** Stands for the choice to begin a new district. */
export const NEW_DISTRICT = -1;

export interface Diagram {
  /** The unit that each layer decides. */
  readonly order: Int32Array;
  /** A node's choices are those from `starts[node]` up to `starts[node + 1]`. Node 0 is the root. */
  readonly starts: Int32Array;
  /** By choice, the earlier unit whose district the layer's unit joins, or `NEW_DISTRICT`. */
  readonly joins: Int32Array;
  /** By choice, the next node. Every choice leads on to a plan. */
  readonly targets: Int32Array;
  /** The number of plans, whatever their imbalance. */
  readonly plans: number;
}

/** Past these sizes, a map has far too many plans to list. */
const MOST = { units: 1000, nodesInLayer: 20_000, nodes: 300_000 };

/** For each unit of the frontier, the first one there of its district and of its connected piece. */
interface Node {
  readonly opened: number;
  readonly district: readonly number[];
  readonly piece: readonly number[];
}

/** What one layer does to the frontier, by position in it. The layer's own unit comes last. */
interface Layer {
  readonly touched: readonly number[];
  readonly staying: readonly number[];
  readonly leaving: readonly number[];
}

/** The node after the layer's unit joins the district of the frontier's unit at `joined`, unless that tears a district. */
function advance(node: Node, joined: number, { touched, staying, leaving }: Layer): Node | undefined {
  const own = node.district.length;
  const district = [...node.district, joined === NEW_DISTRICT ? own : joined];
  const piece = [...node.piece, own];
  for (const neighbor of touched) {
    const merged = piece[neighbor];
    if (district[neighbor] !== district[own]) continue;
    for (let position = 0; position < own; position++) if (piece[position] === merged) piece[position] = own;
  }
  for (const left of leaving) {
    if (staying.some((position) => piece[position] === piece[left])) continue;
    // A piece that leaves the frontier cannot grow, so it must be its whole district.
    if (district.some((other, position) => other === district[left] && piece[position] !== piece[left]))
      return undefined;
  }
  const renumbered = (labels: readonly number[]): number[] =>
    staying.map((position) => labels[position]).map((label, _, kept) => kept.indexOf(label));
  return {
    opened: node.opened + Number(joined === NEW_DISTRICT),
    district: renumbered(district),
    piece: renumbered(piece),
  };
}

type Choice = readonly [joins: number, target: number];

/** Drops the choices that lead to no plan. The nodes from `firstEnd` on are complete plans. */
function pruned(order: readonly number[], choices: readonly Choice[][], firstEnd: number, nodes: number): Diagram {
  const plans = new Float64Array(nodes).fill(1, firstEnd);
  for (let node = firstEnd - 1; node >= 0; node--) for (const [, target] of choices[node]) plans[node] += plans[target];
  const live = choices.map((own) => own.filter(([, target]) => plans[target] > 0));
  const starts = new Int32Array(firstEnd + 1);
  for (const [node, own] of live.entries()) starts[node + 1] = starts[node] + own.length;
  const flat = live.flat();
  const [joins, targets] = [0, 1].map((part) => Int32Array.from(flat, (choice) => choice[part]));
  return { order: Int32Array.from(order), starts, joins, targets, plans: plans[0] };
}

/** Gives nothing if the diagram would be too large. */
export function buildDiagram(state: State): Diagram | undefined {
  const { links, districts } = state;
  if (unitCount(state) > MOST.units) return undefined;
  const order = narrowOrder(links);
  const ahead = new Set(order);
  const choices: Choice[][] = [];
  let frontier: number[] = [];
  let nodes: Node[] = [{ opened: 0, district: [], piece: [] }];
  for (const unit of order) {
    ahead.delete(unit);
    const units = [...frontier, unit];
    const where = (holds: (other: number) => boolean): number[] => [...units.keys()].filter((at) => holds(units[at]));
    const stays = (other: number): boolean => neighborsOf(links, other).some((next) => ahead.has(next));
    const layer = {
      touched: where((other) => neighborsOf(links, unit).includes(other)),
      staying: where(stays),
      leaving: where((other) => !stays(other)),
    };
    const firstTarget = choices.length + nodes.length;
    const [targets, reached] = [new Map<string, number>(), [] as Node[]];
    for (const node of nodes) {
      const own: Choice[] = [];
      for (const joined of [...new Set(node.district), NEW_DISTRICT]) {
        const next = advance(node, joined, layer);
        if (!next || next.opened > districts || next.opened + ahead.size < districts) continue;
        const key = String.fromCharCode(next.opened, ...next.district, ...next.piece);
        const target = targets.get(key) ?? firstTarget + reached.push(next) - 1;
        targets.set(key, target);
        own.push([joined === NEW_DISTRICT ? joined : frontier[joined], target]);
      }
      choices.push(own);
      if (reached.length > MOST.nodesInLayer || choices.length > MOST.nodes) return undefined;
    }
    [frontier, nodes] = [units.filter(stays), reached];
  }
  return pruned(order, choices, choices.length, choices.length + nodes.length);
}
