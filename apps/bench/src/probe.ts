import { PROBES } from "./probes";

process.once("message", async ({ name, input }: { name: keyof typeof PROBES; input: never }) => {
  const output = await PROBES[name](input);
  process.send?.({ ...output, peakMb: (process.resourceUsage().maxRSS * 1024) / 1e6 }, () => process.exit());
});
