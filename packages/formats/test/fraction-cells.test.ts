import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeXlsx } from "@io/formats";
import { loadFiles } from "@io/formats/node";
import { afterAll, expect, it } from "vitest";

const FRACTION = { anyOf: [{ type: "number" }, { type: "string", format: "fraction" }] };
const items = {
  type: "object",
  properties: { id: { type: "string" }, weight: FRACTION },
  additionalProperties: FRACTION,
};
const kind = {
  jsonSchema: () => ({
    type: "object",
    properties: { rows: { file: "table", listedIn: "fares", type: "array", items } },
  }),
};

const directory = mkdtempSync(join(tmpdir(), "io-fractions-"));
afterAll(() => rmSync(directory, { recursive: true }));

async function rowsOf(name, contents, fares = ["peak fare"]) {
  writeFileSync(join(directory, name), contents);
  return (await loadFiles(kind, { rows: name, fares }, { directory, onFile: () => {} })).rows;
}

const EXPECTED = [
  { id: "1/2", weight: "1/3", "peak fare": 1.5 },
  { id: "007", "peak fare": "-19/23" },
];

it("keeps fractions as text beside numbers, in the listed columns alone", async () => {
  expect(await rowsOf("a.csv", "id;weight;Peak Fare;km\n1/2; 1/3 ;1,5;4\n007;;-19/23;5\n")).toEqual(EXPECTED);
});

it("reads them from a sheet", async () => {
  const rows = [
    ["1/2", "1/3", 1.5],
    ["007", null, "-19/23"],
  ];
  const { bytes } = await writeXlsx([{ title: "Fares", columns: ["id", "weight", "peak fare"], rows }]);
  expect(await rowsOf("a.xlsx", bytes)).toEqual(EXPECTED);
});

it("refuses a zero denominator, and a listed column that is missing", async () => {
  await expect(rowsOf("b.csv", "id,peak fare\na,1/0\n")).rejects.toThrow(/line 2.*not a number/);
  await expect(rowsOf("c.csv", "id,weight\na,1\n")).rejects.toThrow('no column for "peak fare"');
});

it("keeps expressions as text beside numbers in a column of formulas", async () => {
  const gain = { anyOf: [{ type: "number" }, { type: "string", format: "formula" }] };
  const rows = {
    file: "table",
    type: "array",
    items: { type: "object", properties: { id: { type: "string" }, gain } },
  };
  async function gainsOf(cells) {
    writeFileSync(join(directory, "gains.csv"), `id;gain\n${cells.map((cell) => `e;${cell}`).join("\n")}`);
    const flows = { jsonSchema: () => ({ type: "object", properties: { rows } }) };
    return (await loadFiles(flows, { rows: "gains.csv" }, { directory, onFile: () => {} })).rows.map((row) => row.gain);
  }
  const cells = ["0,9", "95%", "1e+2", " min(0.5*x, 2) ", "x", "1/1.1", "n/a"];
  expect(await gainsOf(cells)).toEqual([0.9, 0.95, 100, "min(0.5*x, 2)", "x", "1/1.1", undefined]);
  await expect(gainsOf(["#DIV/0!"])).rejects.toThrow(/not a number/);
});
