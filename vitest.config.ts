import { defineConfig } from "vitest/config";
import { SOURCE_ALIASES } from "./source-aliases.ts";

const ALL = ["{packages,apps}/*/test/**/*.test.ts", "test/**/*.test.ts"];
/** These mock or reload modules, which other files must not see. */
const REPLACING_MODULES = ["packages/core-lp/test/engine.test.ts", "packages/catalog/test/catalog.test.ts"];

export default defineConfig({
  resolve: { alias: SOURCE_ALIASES },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: "100%",
    // As on the command line, the engine's code is optimized only once it is hot.
    execArgv: ["--wasm-tiering-budget=100000000"],
    projects: [
      // Files share a process, since compiling the source and the engine anew takes longer than most files' tests.
      { extends: true, test: { name: "shared", include: ALL, exclude: REPLACING_MODULES, isolate: false } },
      { extends: true, test: { name: "isolated", include: REPLACING_MODULES } },
    ],
  },
});
