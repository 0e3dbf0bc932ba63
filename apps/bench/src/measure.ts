import { fork } from "node:child_process";
import type { PROBES } from "./probes";

type Probes = typeof PROBES;

export type Measured<Name extends keyof Probes> = Awaited<ReturnType<Probes[Name]>> & { readonly peakMb: number };

/** Runs a probe in a fresh process, and adds that process's peak memory to what it found. */
export function measure<Name extends keyof Probes>(
  name: Name,
  input: Parameters<Probes[Name]>[0],
): Promise<Measured<Name>> {
  return new Promise((resolve, reject) => {
    const child = fork(new URL("./probe.js", import.meta.url), { serialization: "advanced" });
    let output: Measured<Name> | undefined;
    child.once("message", (message) => {
      output = message as Measured<Name>;
    });
    child.once("error", reject);
    child.once("close", (code) =>
      output ? resolve(output) : reject(new Error(`the probe ${name} exited with code ${code}`)),
    );
    child.send({ name, input });
  });
}
