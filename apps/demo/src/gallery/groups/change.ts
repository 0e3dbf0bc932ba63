import type { Group } from "../question";

export const CHANGE: Group = {
  title: "Change the outcome",
  lead: "You know what you want to win. Find the least change that lets it.",
  sketch: [
    "M16 16h40M16 36h76M16 56h56",
    "M56 16h28M92 36H66M72 56h16M84 16a4 4 0 1 0 8 0a4 4 0 1 0 -8 0M58 36a4 4 0 1 0 8 0a4 4 0 1 0 -8 0M88 56a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
  ],
  questions: [
    {
      kind: "inverse/counterfactual",
      question: "What would it take for my option to be picked?",
      story:
        "A brewery passed over the depot on the ridge. Its owner can cut her rent or her fare, or win more orders.",
      setting: {
        file: "mutable.csv",
        after: "cedar_orders,,12,24,6,",
        label: "One more keg for Cedar is as hard as this many euros of rent",
        min: 1,
        max: 60,
        step: 1,
      },
    },
    {
      kind: "inverse/optimal-value",
      question: "Which prices would bring the cost to my target?",
      story: "A feed mill has promised a batch at a fixed price, and its buyer can haggle a little over each grain.",
      setting: { key: "target", label: "Target cost of the batch, euros", min: 24800, max: 28000, step: 100 },
    },
    {
      kind: "inverse/combinatorial",
      question: "Which tolls would make this route the cheapest?",
      story: "A town wants the harbor's trucks on its ring road, by day and by night, with tolls as even as can be.",
      setting: {
        file: "roads.csv",
        after: "Ring West,Docks,Junction,",
        label: "Cost of Ring West by day, euros",
        min: 6,
        max: 26,
        step: 1,
      },
    },
    {
      kind: "inverse/spanning-tree",
      question: "How far is our network from the cheapest one?",
      story: "A utility has joined five villages by four cables, and an audit finds a cheaper way.",
      setting: {
        file: "cables.csv",
        after: "valley,Birch,Cedar,",
        label: "Price of the valley cable, thousands of euros",
        min: 300,
        max: 700,
        step: 10,
      },
    },
  ],
};
