import type { Options } from "tsup";

/** How every library is built: ES modules with declarations, and a chunk for whatever loads on demand. */
export const library: Options = {
  entry: ["src/index.ts"],
  format: "esm",
  target: "es2023",
  dts: true,
  clean: true,
  splitting: true,
  removeNodeProtocol: false,
};
