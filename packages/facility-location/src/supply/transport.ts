import { ProgramBuilder, type Run, type Solver, type Term } from "@io/core-lp/kit";
import type { Plan } from "../sites/limits";
import type { Network } from "./network";

// The cheapest way to ship a demand d from the open sites, as one warm LP:
//
//   min Σ costᵢⱼ·zᵢⱼ + Σ penaltyᵢ·uᵢ   subject to   Σⱼ zᵢⱼ + uᵢ = dᵢ,   Σᵢ zᵢⱼ <= capacityⱼ·xⱼ

export interface Shipped {
  readonly cost: number;
  /** By lane. */
  readonly amounts: Float64Array;
  /** By customer, what one more unit of its demand would cost. */
  readonly prices: Float64Array;
}

export class Transport {
  private constructor(
    private readonly network: Network,
    private readonly solver: Solver,
  ) {}

  static async open(network: Network, run: Run): Promise<Transport> {
    const { capacities, penalties, lanes } = network;
    const builder = new ProgramBuilder();
    const loads = Array.from(capacities, (): Term[] => []);
    for (const [lane, cost] of lanes.values.entries())
      loads[lanes.indices[lane]].push([builder.addColumn({ cost }), 1]);
    penalties.forEach((cost, customer) => {
      const parts: Term[] = cost < Infinity ? [[builder.addColumn({ cost }), 1]] : [];
      for (let lane = lanes.starts[customer]; lane < lanes.starts[customer + 1]; lane++) parts.push([lane, 1]);
      builder.addRow(parts, 0, 0);
    });
    for (const load of loads) builder.addRow(load, -Infinity, 0);
    return new Transport(network, await run.open(builder.build(), { repeated: true }));
  }

  /** `short` says that the plan cannot serve those who must be served, and `undecided` that the run must stop. */
  async ship(plan: Plan, demand: Float64Array): Promise<Shipped | "short" | "undecided"> {
    const { capacities, lanes } = this.network;
    const room = capacities.map((capacity, site) => (plan[site] ? capacity : 0));
    this.solver.setRowBounds(
      Float64Array.from([...demand, ...room.map(() => -Infinity)]),
      Float64Array.from([...demand, ...room]),
    );
    const { status, point, objective, rowDuals } = await this.solver.solve();
    if (status === "infeasible") return "short";
    if (status !== "optimal" || !point || !rowDuals) return "undecided";
    return { cost: objective, amounts: point.slice(0, lanes.values.length), prices: rowDuals.slice(0, demand.length) };
  }

  close(): void {
    this.solver.close();
  }
}
