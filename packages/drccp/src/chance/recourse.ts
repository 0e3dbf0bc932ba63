import {
  badInput,
  keyPath,
  loadAlgebra,
  NameIndex,
  ProgramBuilder,
  quote,
  type Region,
  toTerms,
  unsupported,
} from "@io/core-lp/kit";
import type * as z from "zod";
import type { recourseSchema } from "./keys";

/** What may be chosen once the parameters are known. */
export interface Recourse {
  readonly names: readonly string[];
  /** Over the model's columns, which are free here, and then one for each of `names`. */
  readonly region: Region;
}

/** Reads the recourse that the user gave under `key`. */
export async function readRecourse(
  given: z.output<typeof recourseSchema>,
  variables: NameIndex,
  sampleColumns: ReadonlySet<string>,
  key: string,
): Promise<Recourse> {
  const builder = new ProgramBuilder();
  for (const _ of variables.names) builder.addColumn({ lower: -Infinity });
  for (const [name, variable] of given.variables) {
    const { type = "continuous", lower = 0, upper = null } = variable ?? {};
    const place = { key: keyPath(key, "variables", name) };
    if (type !== "continuous") throw unsupported(`a recourse variable must be continuous, but this is ${type}`, place);
    if (variables.find(name) !== undefined || sampleColumns.has(name)) {
      throw badInput(`${quote(name)} is also a variable of the plan or a column of \`samples\`; rename one`, place);
    }
    builder.addColumn({ lower: lower ?? -Infinity, upper: upper ?? Infinity });
  }
  const names = [...given.variables.keys()];
  const columns = new NameIndex([...variables.names, ...names], "variable");
  const { readRelation } = await loadAlgebra();
  for (const [label, text] of (given.constraints ?? []).entries()) {
    const rowKey = keyPath(key, "constraints", label);
    const { coefficients, lower, upper } = readRelation(text, rowKey);
    const parameter = [...coefficients.keys()].find((name) => sampleColumns.has(name));
    if (parameter !== undefined) {
      const reason = `the parameter ${quote(parameter)} may stand in the block's row, but not in its recourse`;
      throw unsupported(reason, { key: rowKey });
    }
    builder.addRow(toTerms(coefficients, columns, rowKey), lower, upper);
  }
  return { names, region: builder.build() };
}
