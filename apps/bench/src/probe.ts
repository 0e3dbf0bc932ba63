import { setFlagsFromString } from "node:v8";
import { peakMegabytes } from "./peak-memory";
import { PROBES } from "./probes";

// The command line does the same.
setFlagsFromString("--wasm-tiering-budget=100000000");

process.once("message", async ({ name, input }: { name: keyof typeof PROBES; input: never }) => {
  const output = await PROBES[name](input);
  process.send?.({ ...output, peakMb: peakMegabytes() }, () => process.exit());
});
