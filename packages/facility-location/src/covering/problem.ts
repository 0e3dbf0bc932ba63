import type { Run } from "@io/core-lp/kit";
import { readLimits, type SiteLimits } from "../sites/limits";
import { rosterOf } from "../sites/tables";
import { type Covers, readCovers, type Sites } from "./covers";
import { type Input, UNUSED_COLUMNS } from "./keys";
import { type Customers, readScenarios, type Scenario } from "./scenarios";
import { readUtility, type Utility } from "./utility";

/** The problem as the user gave it, with no customers merged. */
export interface CoveringProblem extends Covers {
  readonly sites: Sites;
  readonly customers: Customers;
  readonly scenarios: readonly Scenario[];
  readonly utility: Utility;
  readonly limits: SiteLimits;
  readonly merge: boolean;
}

function warnOfUnused({ rows }: Customers, run: Run): void {
  const columns = Object.keys(UNUSED_COLUMNS) as (keyof typeof UNUSED_COLUMNS)[];
  const given = columns.filter((column) => rows.some((row) => typeof row[column] === "number"));
  if (given.length === 0) return;
  const names = given.map((column) => `\`${column}\``).join(", ");
  run.warn(`Covering ignores the customers' ${names}: only \`demand\` and \`samples\` say what a customer is worth.`);
}

export async function prepare(input: Input, run: Run): Promise<CoveringProblem> {
  const [sites, customers] = [rosterOf(input.sites, "site"), rosterOf(input.customers, "customer")];
  warnOfUnused(customers, run);
  const limits = readLimits(input, sites);
  const scenarios = readScenarios(input.samples, customers);
  const utility = await readUtility(input.utility, scenarios, run);
  const covers = readCovers(input, sites, customers, scenarios, run);
  return { sites, customers, scenarios, utility, limits, merge: input.merge, ...covers };
}
