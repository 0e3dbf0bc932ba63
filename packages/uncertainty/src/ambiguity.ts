import { schemas } from "@io/core-lp/kit";
import * as z from "zod";
import { supportSchema } from "./support";

// Each set is an object of its own, tagged by `type`. A kind that takes more or fewer keys extends or trims one,
// and joins the sets that it can handle in its own union.

export const empiricalSchema = z.strictObject({
  type: z.literal("empirical").describe("Trusts the samples as they are."),
});

export const ballSchema = z.strictObject({
  type: z.literal("wasserstein").describe("Guards against every distribution near the samples."),
  radius: schemas.nonnegative.optional().describe("How far the samples may move on average, in their own units."),
  norm: schemas.norm.default("l1").describe("How a move is measured."),
  support: supportSchema.optional().describe("Where the parameters can lie. Default: anywhere."),
});

/** The samples themselves, which is the default, or a Wasserstein ball around them. */
export const ambiguitySchema = z
  .discriminatedUnion("type", [empiricalSchema, ballSchema])
  .default({ type: "empirical" });

export type GivenAmbiguity = z.output<typeof ambiguitySchema>;

/** Whether the samples are taken as they are, so that there is no worse distribution. */
export const trustsSamples = ({ ambiguity }: { readonly ambiguity?: { readonly type: string } }): boolean =>
  (ambiguity?.type ?? "empirical") === "empirical";
