import { expect, test } from "vitest";
import { workspace } from "./io";

// The leader wants y large. The follower keeps it at x, which is at most 2, while the rows alone allow 5.
const FILES = {
  "work/toll.lp": "Maximize\n y\nSubject To\n floor: y - x >= 0\nBounds\n x <= 2\n y <= 5\nEnd\n",
  "work/toll.aux": "N 1\nM 1\nLC y\nLR floor\nLO 1\nOS 1\n",
};

test("a bare auxiliary file, or a bare model with aux, is a bilevel problem", async () => {
  const { io } = workspace(FILES);
  for (const words of [["work/toll.aux"], ["work/toll.lp", "aux=work/toll.aux"]]) {
    const { stdout } = await io("solve", ...words, "--json");
    expect(JSON.parse(stdout)).toMatchObject({ problem: "bilevel/linear", objective: 2, warnings: [] });
  }
});

test("a bare model beside an auxiliary file is one level, with a warning that gives the other command", async () => {
  const { stdout } = await workspace(FILES).io("solve", "work/toll.lp", "--json");
  expect(JSON.parse(stdout)).toMatchObject({
    objective: 5,
    warnings: [expect.stringMatching(/toll\.aux.*ignored.*io solve bilevel\/linear model=work\/toll\.lp$/)],
  });
});
