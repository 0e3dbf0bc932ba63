import type { Group } from "../question";

export const EXPLAIN: Group = {
  title: "Explain decisions",
  lead: "You saw what was chosen. Find the costs and priorities behind it.",
  sketch: ["M14 66V34L42 12l40 8 14 46z", "M82 20l24-15m-9 0h9l-4 8M78 20a4 4 0 1 0 8 0a4 4 0 1 0 -8 0"],
  questions: [
    {
      kind: "inverse/cost",
      question: "Which costs would make our plan the best one?",
      story: "A dairy's planners rent other depots than its model would. What must they believe about shipping?",
      setting: {
        file: "depots.lp",
        after: "700 rent_airfield + ",
        label: "Rent of the hilltop depot, euros a week",
        min: 800,
        max: 1400,
        step: 25,
      },
    },
    {
      kind: "inverse/weights",
      question: "How do they weigh one goal against another?",
      story: "Six weeks of bookings show what an hour of handling and a kilogram of CO₂ are worth to a shipper.",
      setting: {
        file: "problem.json",
        after: "520*wagons + ",
        label: "Fare of a barge, euros",
        min: 400,
        max: 1200,
        step: 25,
      },
    },
    {
      kind: "inverse/quantile",
      question: "What do most decisions agree on, and which are outliers?",
      story: "A bakery logged its loaves on ten days, and some of the records are plain wrong.",
      setting: { key: "threshold", label: "How far a count may be off, loaves", min: 1.5, max: 50, step: 0.5 },
    },
    {
      kind: "inverse/noisy",
      question: "Which costs lie behind noisy measurements?",
      story:
        "Two inexact meters watch a mill burn coal and gas. What do the fuels cost it, and which trial would tell more?",
      setting: { key: "allowedCosts.bounds.*[0]", label: "The least that a fuel can cost", min: 10, max: 56, step: 1 },
    },
    {
      kind: "inverse/districting",
      question: "Which priorities explain this electoral map?",
      story: "A state of twelve counties has put its two cities into one of three districts.",
      setting: {
        file: "counties.csv",
        after: "Fairport,",
        label: "People in Fairport",
        min: 60000,
        max: 160000,
        step: 2000,
      },
    },
  ],
};
