import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeCsv, writeXlsx } from "@io/formats";
import { loadFiles } from "@io/formats/node";
import { inverseCounterfactual } from "@io/inverse";
import { expect, onTestFinished, test } from "vitest";
import { solveAndVerify } from "./counterfactual-instances";

const MODEL = "Minimize\n 9 van + 7 bike\nSubject To\n load: 8 van + 5 bike >= 4\nBinary\n van bike\nEnd\n";

// Each row leaves out the cells that it does not need.
const MUTABLE = {
  title: "Levers",
  columns: ["Name", "Constraint", "Variable", "Lower", "Upper", "Relative", "Step", "Change weight"],
  rows: [
    ["Van hire", null, "van", 8, 9, null, 0.5, 1],
    [2024, "load", null, 0, 10, null, 1, 3],
    [null, "load", "*", null, null, 0.25, 1, 2.5],
  ],
};

test.for([
  ["mutable.xlsx", () => writeXlsx([MUTABLE])],
  ["mutable.csv", () => writeCsv(MUTABLE)],
])("%s is read without a warning", async ([file, write]) => {
  const directory = mkdtempSync(join(tmpdir(), "io-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  writeFileSync(join(directory, file), (await write()).bytes);
  writeFileSync(join(directory, "van.lp"), MODEL);
  const warnings = [];
  const onFile = (record) => warnings.push(...record.warnings);
  const input = { model: "van.lp", favored: ["van == 1"], mutable: file };
  const problem = await loadFiles(inverseCounterfactual, input, { directory, onFile });
  const result = await solveAndVerify(problem);
  expect(warnings).toEqual([]);
  expect(result.objective).toBe(5.5);
  expect(inverseCounterfactual.view(problem, result).headline).toMatch(
    /^If "2024" rises from 4 to 5 and the coefficient of "bike" in "load" falls from 5 to 4, then/,
  );
});
