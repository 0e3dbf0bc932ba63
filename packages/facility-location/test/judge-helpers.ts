import { Run } from "@io/core-lp/kit";
import * as z from "zod";
import { certificateClaim, worstCaseClaim, worstCaseRecords } from "../src/checks/records";
import { ballSet, demandTable, empiricalSet, momentSet, supplyKeys } from "../src/supply/keys";
import { readSupply } from "../src/supply/problem";

const schema = z.object({
  ...supplyKeys,
  samples: demandTable.optional(),
  ambiguity: z.union([empiricalSet, ballSet, momentSet]),
});

export async function prepare(input) {
  const run = new Run({ seed: 0 });
  return { run, supply: await readSupply(schema.parse(input), "adaptive", run) };
}

export const planFor = (input, open) => Float64Array.from(input.sites, ({ id }) => Number(open.includes(id)));

/** A worst case as `verify` gets it. */
export const claimOf = (supply, worst) =>
  z
    .object({ worstCase: worstCaseClaim, certificate: certificateClaim })
    .parse(JSON.parse(JSON.stringify(worstCaseRecords(supply.demand, worst))));
