import * as z from "zod";

/** Which of the follower's equally good responses counts: the best for the leader, or the worst. */
export const attitudeSchema = z.enum(["optimistic", "pessimistic"]);

export type Attitude = z.output<typeof attitudeSchema>;
