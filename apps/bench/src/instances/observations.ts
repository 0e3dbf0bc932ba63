import { coreLpModel, type IndexedModel, type Vector } from "@io/core-lp";
import { createRandom } from "@io/core-lp/kit";

/** `random`: costs uniform on [-1, 1], as in section 6.1 of Bodur, Chan and Zhu. `disturbed`: each cost off by up to half. */
export type HiddenCosts = "random" | "disturbed";

const ATTEMPTS = 10;
/** From this attempt on, random costs only penalize, since those of both signs kept the model unbounded. */
const ONE_SIGN_FROM = 3;
const GAP = 1e-4;
const SECONDS = 30;

/** A plan that is optimal for hidden costs, or `undefined` if no attempt gave one in time. */
export async function observe(model: IndexedModel, hidden: HiddenCosts, seed: number): Promise<Vector | undefined> {
  const random = createRandom(seed);
  const penalty = model.sense === "minimize" ? 1 : -1;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const costs = model.variables.costs.map((cost) =>
      hidden === "disturbed"
        ? cost * random.uniform(0.5, 1.5)
        : penalty * random.uniform(attempt < ONE_SIGN_FROM ? -1 : 0, 1),
    );
    const { status, solution } = await coreLpModel.solve({
      model: { ...model, variables: { ...model.variables, costs } },
      gap: GAP,
      timeLimit: SECONDS,
    });
    if (status === "optimal" && solution) return solution;
    if (status !== "unbounded") break;
  }
  return undefined;
}
