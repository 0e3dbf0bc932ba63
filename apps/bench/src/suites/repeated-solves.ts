import { count } from "@io/core-lp/kit";
import { measure } from "../measure";
import type { Suite } from "../suite";

const BATCHES = 5;

export const repeatedSolvesSuite: Suite = {
  name: "repeated-solves",
  summary: "The memory of one process over many solves.",
  async run({ full }) {
    const size = full ? 2000 : 100;
    const { resident } = await measure("repeat", { batches: BATCHES, size });
    const megabytes = resident.map(Math.round);
    return {
      tables: [
        {
          title: "Memory",
          columns: ["solves", "resident MB"],
          rows: megabytes.map((each, batch) => [(batch + 1) * size, each]),
        },
      ],
      findings: [
        `From ${count(size, "solve")} to ${count(BATCHES * size, "solve")}, memory goes from ${megabytes[0]} MB to ${megabytes[BATCHES - 1]} MB.`,
      ],
      disagreements: [],
    };
  },
};
