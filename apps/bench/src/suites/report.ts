import { count } from "@io/core-lp/kit";
import { facilityLocationCovering } from "@io/facility-location";
import { randomCovering } from "../instances/covering";
import { measure } from "../measure";
import { rounded, type Suite } from "../suite";

export const reportSuite: Suite = {
  name: "report",
  summary: "The HTML report of a large covering problem: its size, and the time to draw it beside the time to solve.",
  async run({ full }) {
    const customers = full ? 20_000 : 2000;
    const rows: number[][] = [];
    const ratios: number[] = [];
    let largest = 0;
    for (const scenarios of full ? [0, 100] : [0]) {
      const drawn = randomCovering({ customers, sites: 60, scenarios, radius: 5, limit: 10, seed: 1 });
      const { solve, view, draw, bytes } = await measure("report", {
        problem: { ...drawn, problem: facilityLocationCovering.name },
      });
      rows.push([Math.max(1, scenarios), ...[solve, view, draw].map(rounded), Math.round(bytes / 1000)]);
      ratios.push(rounded((view + draw) / solve));
      largest = Math.max(largest, Math.round(bytes / 1000));
    }
    const title = `The report of ${count(customers, "customer")} and 60 sites`;
    return {
      tables: [{ title, columns: ["scenarios", "solve s", "view s", "draw s", "kB"], rows }],
      findings: [
        `The page has at most ${largest} kB. Its view and its drawing, with the loading of the libraries that draw, take ${ratios.join(" and ")} times as long as the solve.`,
      ],
      disagreements: [],
    };
  },
};
