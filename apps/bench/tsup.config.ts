import type { Options } from "tsup";

export default {
  entry: ["src/main.ts", "src/probe.ts", "src/task-worker.ts"],
  format: "esm",
  target: "node20",
  clean: true,
  removeNodeProtocol: false,
} satisfies Options;
