// The exact rows of one block, for any kind. Rows without parameters are the caller's to add, by `addAtLeast`.
//
//   right-hand:  addRightHand(builder, rightHandBlock(rows, samples, { risk, radius, norm }))
//   left-hand:   const { least } = await Extremes.open(model, run, [cutoffRow(model, knownCost)]);
//                const block = leftHandBlock(rows, samples, { risk, radius, norm });
//                const ranges = await findSlackRanges(block, least);
//                if (areBounded(ranges)) addLeftHand(builder, block, ranges);
//   radius 0:    addSampleAverage(builder, { weights, slacks, risk }, await findDepths(slacks, least))
//
// Ranges are also infinite once the run has stopped, so ask the run before refusing a problem for them.
export { addCountRow, allowanceOf, NO_COLUMN } from "./allowance";
export { distinctSamples } from "./distinct-samples";
export { cutoffRow, Extremes, type Least } from "./extremes";
export {
  addLeftHand,
  areBounded,
  findSlackRanges,
  type LeftHandBlock,
  leftHandBlock,
  type SlackRanges,
} from "./left-hand";
export { addRightHand } from "./right-hand";
export { type RightHandBlock, rightHandBlock } from "./right-hand-block";
export { addSampleAverage, areFinite, type Depths, findDepths } from "./sample-average";
export { addAtLeast, type SampleSlacks, sampleSlacks } from "./slacks";
