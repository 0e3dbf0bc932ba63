import { isIoError } from "@io/core-lp/kit";
import { readModel, writeModel } from "@io/formats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readText } from "./model-helpers";

const RUNS = { seed: 7, numRuns: 500 };

const number = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.integer({ min: -9999, max: 9999 }).map((cents) => cents / 100),
  fc.double({ min: -9e14, max: 9e14, noNaN: true }).map((value) => value + 0),
);
const bound = fc.option(number, { freq: 3 });

const TRICKY = [
  ...["", " ", "a b", "a_b", "x[1]", "x(1)", "x(", "2x", "e1", "inflow", "$a", "*a", "a;", "a/2", "'MARKER'", "MARKER"],
  ...["obj", "OBJ", "RHS", "BND", "RNG", "NAME", "ENDATA", "SOS", "Constant", "__proto__", "1", "a", "a_upper"],
  ...["end", "st", "free", "subject", "to", "lazy", "constraints", "user", "cuts", "é".repeat(200), "\ud800"],
];
const anyName = fc.oneof(fc.constantFrom(...TRICKY), fc.string({ maxLength: 4 }), fc.string({ unit: "binary" }));
const plainName = fc.stringMatching(/^[a-dx-zé_][0-9#._]{0,3}$/);

const models = (name) =>
  fc
    .record({
      sense: fc.constantFrom("minimize", "maximize"),
      constant: number,
      columns: fc.uniqueArray(fc.record({ name, cost: number, lower: bound, upper: bound, integer: fc.boolean() }), {
        minLength: 1,
        selector: (column) => column.name,
      }),
      rows: fc.uniqueArray(fc.record({ name, sides: fc.tuple(bound, bound), values: fc.array(number) }), {
        selector: (row) => row.name,
      }),
    })
    .map(({ sense, constant, columns, rows }) => {
      const [starts, indices, values] = [[0], [], []];
      for (const row of rows) {
        row.values.slice(0, columns.length).forEach((value, column) => {
          if (value === 0) return;
          indices.push(column);
          values.push(value);
        });
        starts.push(indices.length);
      }
      const sides = rows.map(({ sides }) => (sides.includes(null) ? sides : sides.toSorted((a, b) => a - b)));
      const of = (key) => columns.map((column) => column[key]);
      return {
        form: "indexed",
        name: "my plan",
        sense,
        constant,
        variables: {
          names: of("name"),
          costs: of("cost"),
          lower: of("lower"),
          upper: of("upper"),
          integer: of("integer"),
        },
        constraints: {
          names: rows.map((row) => row.name),
          lower: sides.map(([lower]) => lower),
          upper: sides.map(([, upper]) => upper),
          starts,
          indices,
          values,
        },
      };
    });

const unnamed = (model) => ({
  ...model,
  variables: { ...model.variables, names: new Set(model.variables.names).size },
  constraints: { ...model.constraints, names: new Set(model.constraints.names).size },
});

describe.each(["mps", "lp"])("writing %s", (format) => {
  const name = `plan.${format}`;

  it("gives back the same model, without warnings", () =>
    fc.assert(
      fc.asyncProperty(models(plainName), async (model) => {
        const { bytes, warnings } = writeModel(model, format);
        const reading = await readModel({ name, bytes });
        expect([reading.data, warnings, reading.warnings]).toEqual([model, [], []]);
      }),
      RUNS,
    ));

  it("changes nothing but names, and warns exactly when it changes one", () =>
    fc.assert(
      fc.asyncProperty(models(anyName), async (model) => {
        const { bytes, warnings } = writeModel(model, format);
        const { data } = await readModel({ name, bytes });
        expect(unnamed(data)).toEqual(unnamed(model));
        const changed = (part) => data[part].names.some((written, index) => written !== model[part].names[index]);
        expect(warnings.length).toBe(["variables", "constraints"].filter(changed).length);
      }),
      RUNS,
    ));

  it("keeps a row with crossed sides infeasible", async () => {
    const { data } = await readText("a.lp", "min\n x\nst\n r: 5 <= x <= 2\nend");
    const { constraints } = (await readModel({ name, bytes: writeModel(data, format).bytes })).data;
    expect([constraints.lower[0], constraints.upper.at(-1)]).toEqual([5, 2]);
  });

  it("answers a damaged file with a sound model or a fault at a line", () =>
    fc.assert(
      fc.asyncProperty(
        models(plainName),
        fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.constantFrom("", ...' \n-+*:<=[(e9$."')), { minLength: 1 }),
        async (model, edits) => {
          let text = new TextDecoder().decode(writeModel(model, format).bytes);
          for (const [at, size, insert] of edits.slice(0, 2)) {
            text = text.slice(0, at % text.length) + insert + text.slice((at % text.length) + size);
          }
          const outcome = await readText(name, text).catch((error) => error);
          if (outcome instanceof Error) {
            expect([isIoError(outcome), outcome.place]).toEqual([true, { file: name, line: expect.any(Number) }]);
          } else {
            // A model that survives JSON and another trip has no NaN, no infinity and no repeated name or entry.
            const again = await readModel({ name: "a.lp", bytes: writeModel(outcome.data, "lp").bytes });
            expect(unnamed(again.data)).toEqual(unnamed(JSON.parse(JSON.stringify(outcome.data))));
          }
        },
      ),
      RUNS,
    ));
});

it("keeps the names that a format holds, and replaces the rest by unused ones", async () => {
  const { data } = await readText("a.lp", "min\n x[1] + x(1) + y[a b] + inflow + e1\nend");
  const names = async (format) =>
    (await readModel({ name: "a", bytes: writeModel(data, format).bytes })).data.variables.names;
  expect(await names("mps")).toEqual(["x[1]", "x(1)", "y[a_b]", "inflow", "e1"]);
  expect(await names("lp")).toEqual(["x(1)_2", "x(1)", "y(a_b)", "_inflow", "e1"]);
});
