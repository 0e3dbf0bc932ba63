import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("./packages", import.meta.url));

const ALL = ["{packages,apps}/*/test/**/*.test.ts", "test/**/*.test.ts"];
/** These mock or reload modules, which other files must not see. */
const REPLACING_MODULES = ["packages/core-lp/test/engine.test.ts", "packages/catalog/test/catalog.test.ts"];

export default defineConfig({
  resolve: {
    // Tests import a package by its public name and get its source.
    alias: [
      { find: /^@io\/([a-z-]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^@io\/([a-z-]+)\/([a-z]+)$/, replacement: `${packages}/$1/src/$2.ts` },
    ],
  },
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
