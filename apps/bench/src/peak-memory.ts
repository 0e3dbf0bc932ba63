import { readFileSync } from "node:fs";

/** This process's peak memory. On Linux, `maxRSS` would start from that of the process that spawned it. */
export function peakMegabytes(): number {
  const kibibytes =
    process.platform === "linux"
      ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1])
      : Number.NaN;
  return ((kibibytes || process.resourceUsage().maxRSS) * 1024) / 1e6;
}
