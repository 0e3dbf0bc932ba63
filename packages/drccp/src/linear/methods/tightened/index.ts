import { limitsOf } from "../../../formulations/right-hand";
import { largestExcess } from "../../../formulations/right-hand-block";
import { findBigMs } from "../../search/big-ms";
import { solveExactly } from "../../search/exact";
import { findStart } from "../../search/plans";
import type { Strategy } from "../../search/search";
import { formulate } from "./formulate";

export const tightened: Strategy = async (search) => {
  const { rightHand, leftHand } = search.shape;
  const limits = rightHand.map(limitsOf);
  const mayFail = rightHand.some(
    ({ rows }, index) => rows.length > 1 && rows.some((row, place) => largestExcess(row) > limits[index].floors[place]),
  );
  if (mayFail || leftHand.length > 0) await findStart(search);
  const ranges = await findBigMs(search);
  if (ranges) await solveExactly(search, formulate(search, { limits, ranges }));
};
