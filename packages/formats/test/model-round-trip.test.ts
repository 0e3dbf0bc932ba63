import { isIoError } from "@io/core-lp/kit";
import { readModel, writeModel } from "@io/formats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readText } from "./model-helpers";
import { anyName, models, plainName } from "./random-models";

const RUNS = { seed: 7, numRuns: 500 };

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
