import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { workspace } from "../apps/cli/test/io";

const SCRIPT = fileURLToPath(new URL("../scripts/check-imports.mjs", import.meta.url));

test("the check of imports names each one that does not point downwards", () => {
  const faulty = {
    "packages/core-lp/src/base/up.ts": 'import "../engine/solver";',
    "packages/core-lp/src/model/engine.ts": 'import type { Highs } from "highs";',
    "packages/formats/src/sideways.ts": 'export * from "@io/report";',
    "packages/formats/src/files.ts": 'import "node:fs";',
    "packages/inverse/src/up.ts": 'await import("@io/catalog");',
    "packages/inverse/src/reads.ts": 'import "@io/formats";',
    "packages/inverse/src/outside.ts": 'import "../../core-lp/src/kit";',
    "packages/inverse/src/unlisted.ts": 'import "left-pad";',
    "packages/inverse/src/cost/verify.ts": 'import "./methods/pooled";',
  };
  const manifest = {
    dependencies: { "@io/core-lp": "1", "@io/report": "1", "@io/catalog": "1", "@io/formats": "1", highs: "1" },
  };
  const { folder } = workspace({
    ...faulty,
    ...Object.fromEntries(["core-lp", "formats", "inverse"].map((name) => [`packages/${name}/package.json`, manifest])),
    "packages/inverse/src/fine.ts": 'import "@io/core-lp/kit";',
    "packages/core-lp/src/engine/fine.ts": 'import "../base/errors"; import "highs";',
  });
  const { status, stdout } = spawnSync(process.execPath, [SCRIPT, folder], { encoding: "utf8" });
  expect(status).toBe(1);
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split(" ")[0])
      .sort(),
  ).toEqual(Object.keys(faulty).sort());
});
