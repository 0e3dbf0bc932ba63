import { schemas, variablesSchema } from "@io/core-lp/kit";
import * as z from "zod";
import { ballSchema, empiricalSchema } from "../ambiguity";
import { expectationsSchema } from "../conditions";
import { momentSchema } from "../moments";
import { supportSchema } from "../support";

// Every key that some kind takes. A kind refuses by name those that it cannot handle, with `refuseKeys`.

const support = supportSchema
  .extend({
    constraints: supportSchema.shape.constraints.describe("Linear limits on the parameters."),
    integer: z.array(schemas.name).optional().describe("The parameters that take only whole values."),
  })
  .optional()
  .describe("Where the parameters can lie.");

const ball = ballSchema.extend({
  radius: schemas.nonnegative.describe("How far the samples may move on average, in their own units."),
  order: z
    .number()
    .min(1)
    .max(100)
    .optional()
    .describe("The mean of distance^order is at most radius^order. Default 1."),
  expectations: expectationsSchema.optional(),
  support,
});

const moment = momentSchema.extend({
  variables: variablesSchema
    .optional()
    .describe("Bounded integer variables for `expectations`. The set is the union over their values."),
  support,
});

export const ambiguitySetSchema = z
  .discriminatedUnion("type", [empiricalSchema, ball, moment])
  .default({ type: "empirical" });

export type GivenSet = z.output<typeof ambiguitySetSchema>;
