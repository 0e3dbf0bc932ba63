import { createRandom } from "@io/core-lp/kit";
import type { FlowsGeneralizedProblem } from "@io/flows";

const EDGES_PER_NODE = 3;

const SHAPES: readonly ((factor: number, capacity: number) => number | string)[] = [
  (factor) => factor,
  (factor, capacity) => `${factor}*x - ${factor}*x^2/${2.5 * capacity}`,
  (factor) => `3*${factor}*log(1 + x)`,
  (factor) => `2*${factor}*sqrt(x)`,
];

/**
 * A shortage to share: half the nodes supply and half demand more, over random edges whose gains are linear, quadratic,
 * logarithmic and square roots equally often. `shapes` keeps only some of these four, by position.
 */
export function gainNetwork(edgeCount: number, seed: number, shapes = [0, 1, 2, 3]): FlowsGeneralizedProblem {
  const random = createRandom(seed);
  const nodeCount = Math.round(edgeCount / EDGES_PER_NODE);
  return {
    problem: "flows/generalized",
    nodes: Array.from({ length: nodeCount }, (_, node) => ({
      id: `n${node}`,
      ...(node % 2 === 0 ? { supply: random.integer(5, 15) } : { demand: random.integer(12, 30) }),
      penalty: random.integer(1, 6),
    })),
    edges: Array.from({ length: edgeCount }, (_, edge) => {
      const from = random.integer(0, nodeCount - 1);
      const to = (from + random.integer(1, nodeCount - 1)) % nodeCount;
      const [capacity, factor] = [random.integer(4, 20), random.integer(50, 125) / 100];
      return { from: `n${from}`, to: `n${to}`, capacity, gain: SHAPES[shapes[edge % shapes.length]](factor, capacity) };
    }),
  };
}
