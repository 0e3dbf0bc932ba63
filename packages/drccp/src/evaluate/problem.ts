import { compileModel, type Model, modelSchema, NameIndex, type Run, schemas, TOLERANCES } from "@io/core-lp/kit";
import * as z from "zod";
import { blockSchema, dataKeys, recourseSchema, riskSchema } from "../chance/keys";
import { type ChanceProblem, readChance } from "../chance/problem";
import { slacksOf } from "./exposure";
import { requireConvex } from "./failing-set";

export const keys = z.object({
  decision: schemas.vector.describe("The plan. With a `model`, a variable left out is 0."),
  model: modelSchema.optional().describe("Gives the plan's objective, and the constraints that it breaks."),
  chance: z
    .array(blockSchema.extend({ risk: riskSchema.optional(), recourse: recourseSchema.optional() }))
    .min(1)
    .describe("Blocks of rows. A block fails if any of its rows does."),
  ...dataKeys,
});

export interface EvaluateProblem {
  readonly model?: Model;
  readonly plan: Float64Array;
  readonly chance: ChanceProblem;
}

export async function prepare(input: z.output<typeof keys>, run: Run): Promise<EvaluateProblem> {
  const model = input.model && (await compileModel(input.model, "model", run));
  const variables = new NameIndex(model?.variableNames ?? [...input.decision.keys()], "variable");
  const plan = variables.toArray(input.decision, "decision");
  // A plan often comes from a solver, whose noise must not stand in for a coefficient.
  const decision = plan.map((value) => (Math.abs(value) <= TOLERANCES.noise ? 0 : value));
  const chance = await readChance(input, variables, { decision });
  for (const block of chance.blocks) {
    const movesFreely = (chance.isBall || block.hasOwnRadius) && chance.support?.type !== "finite";
    if (!movesFreely || block.recourse) continue;
    for (const [index, slack] of slacksOf(block, plan, chance).entries()) requireConvex(slack, block.rows[index].key);
  }
  return { model, plan, chance };
}
