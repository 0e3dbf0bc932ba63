import type { JobReply } from "@io/core-lp/kit";
import type { Tinypool } from "tinypool";
import type { Message } from "./message";

/** One thread, in a pool of its own, so that a job and then its data can be sent to the same one. */
export class Lane {
  #pool: Promise<Tinypool> | undefined;
  #rejectJob: ((error: Error) => void) | undefined;

  constructor(readonly entry: URL) {}

  #start(): Promise<Tinypool> {
    const started = import("tinypool").then(({ Tinypool }) => {
      const pool = new Tinypool({ filename: this.entry.href, minThreads: 1, maxThreads: 1 });
      const onDeath = (error: Error): void => {
        if (this.#pool !== started) return;
        this.#rejectJob?.(error);
        void this.close();
      };
      pool.on("error", onDeath);
      // The pool notices a thread that throws, but not one that just exits.
      pool.threads[0].once("exit", (code: number) => onDeath(new Error(`it exited with code ${code}`)));
      return pool;
    });
    return started;
  }

  /** Rejects if the thread dies. The next message then gets a new one. */
  async send(message: Message): Promise<JobReply> {
    this.#pool ??= this.#start();
    const pool = this.#pool;
    try {
      return await new Promise((resolve, reject) => {
        this.#rejectJob = reject;
        pool.then((started) => started.run(message)).then(resolve, reject);
      });
    } catch (error) {
      void this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    // A pool whose thread is gone already has nothing left to report.
    await pool?.then((started) => started.destroy()).catch(() => {});
  }
}
