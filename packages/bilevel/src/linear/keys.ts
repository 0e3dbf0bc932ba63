import { type FileMark, type FollowerPart, modelSchema, READ_FILES_FIRST, schemas } from "@io/core-lp/kit";
import * as z from "zod";
import { attitudeSchema } from "../levels/attitude";

const auxSchema: z.ZodType<FollowerPart, FollowerPart> = z
  .strictObject(
    {
      sense: z.enum(["minimize", "maximize"]),
      variables: z.array(z.string()).min(1),
      costs: z.array(schemas.number),
      constraints: z.array(z.string()),
    },
    {
      error: ({ input }) => (typeof input === "string" ? READ_FILES_FIRST : undefined),
    },
  )
  .meta({ file: "aux" } satisfies FileMark);

export const keys = z.strictObject({
  leader: modelSchema
    .optional()
    .describe("Your variables, objective and constraints. They may use the follower's variables."),
  follower: modelSchema
    .optional()
    .describe("The model that the follower solves once you have decided. It may use your variables."),
  model: modelSchema
    .optional()
    .describe("In place of those two: a MibS instance, with your objective and the variables and rows of both levels."),
  aux: auxSchema
    .optional()
    .describe("The auxiliary file of `model`, which names the follower's part. Default: its path, ending in `.aux`."),
  attitude: attitudeSchema
    .default("optimistic")
    .describe("Which of the follower's equally good responses counts: the best for you, or the worst."),
  bigM: schemas.positive.default(1e6).describe("The constant of the baseline `big-m`. No other method reads it."),
});

export type Input = z.output<typeof keys>;
