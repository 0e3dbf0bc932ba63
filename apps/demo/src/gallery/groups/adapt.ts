import type { Group } from "../question";

export const ADAPT: Group = {
  title: "Decide now, adapt later",
  lead: "Commit to a plan before the facts are in, or before someone else reacts to it.",
  sketch: [
    "M52 36l44-24M52 36h44M97 10a3 3 0 1 0 6 0a3 3 0 1 0 -6 0M97 36a3 3 0 1 0 6 0a3 3 0 1 0 -6 0",
    "M20 36h32l44 24M12 36a4 4 0 1 0 8 0a4 4 0 1 0 -8 0M96 62a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
  ],
  questions: [
    {
      kind: "two-stage/linear",
      question: "What should I commit to now, if I can adapt later?",
      story: "A flood authority stocks sandbags in two places, and can truck or rush more when the water comes.",
      setting: {
        key: "ambiguity.radius",
        label: "How far the next flood may differ, pallets",
        min: 0,
        max: 50,
        step: 1,
      },
    },
    {
      kind: "two-stage/adversarial",
      question: "How bad can the worst case be?",
      story: "A builder pays for each day that the slowest trade takes. Whom should she hire?",
      setting: {
        key: "measure.risk",
        label: "Share of the worst outcomes to plan for",
        min: 0.05,
        max: 1,
        step: 0.05,
        isShare: true,
      },
    },
    {
      kind: "two-stage/randomized",
      question: "Would drawing lots beat any single plan?",
      story: "Two teams of inspectors cover four tram lines, and fare dodgers learn where they tend to go.",
      setting: {
        key: "ambiguity.radius",
        label: "How far the dodgers may shift, people a day",
        min: 0,
        max: 120,
        step: 5,
      },
    },
    {
      kind: "bilevel/linear",
      question: "What should I choose, if someone then reacts?",
      story: "A water board issues permits, and a farm then plants whatever earns it the most.",
      setting: {
        file: "problem.json",
        after: "30*cotton <= ",
        label: "Nitrate that may run off, kg",
        min: 2000,
        max: 9000,
        step: 250,
      },
    },
    {
      kind: "bilevel/robust",
      question: "What if they react, and demand is in doubt too?",
      story: "A bakery picks its shops in a town with one rival, and customers walk to the nearest.",
      setting: {
        key: "ambiguity.meanRadius",
        label: "Doubt about mean demand, standard deviations",
        min: 0,
        max: 1,
        step: 0.05,
      },
    },
  ],
};
