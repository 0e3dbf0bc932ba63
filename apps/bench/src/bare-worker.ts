import { isMainThread, parentPort, Worker } from "node:worker_threads";

// The least that any program must do to solve a tiny LP in a thread that can be ended.
if (isMainThread) new Worker(new URL(import.meta.url)).once("message", () => process.exit());
else {
  const highs = await (await import("highs")).default();
  parentPort?.postMessage(highs.solve("Maximize\n 3 a + 2 b\nSubject To\n a + b <= 6\n a <= 4\nEnd\n").Status);
}
