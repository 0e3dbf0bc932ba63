import type { Group } from "../question";

export const RISK: Group = {
  title: "Keep the risk in check",
  lead: "You have a little history. Find a plan that seldom fails, even if the future differs.",
  sketch: ["M8 62h104M10 60C34 60 36 14 52 14S72 60 108 60", "M82 10v52M82 50l10 12M90 56l5 6"],
  questions: [
    {
      kind: "drccp/linear",
      question: "What is the cheapest plan that seldom fails?",
      story: "A county orders road salt for two depots, and has twenty winter weeks to go by.",
      setting: {
        key: "chance[0].risk",
        label: "Accepted chance of running out",
        min: 0.05,
        max: 0.5,
        step: 0.01,
        isShare: true,
      },
    },
    {
      kind: "drccp/evaluate",
      question: "How likely is my plan to fail?",
      story: "An island plans its diesel and its cable from twelve days of river, sun and load.",
      setting: {
        key: "ambiguity.radius",
        label: "How far the future may differ, MWh a day",
        min: 0,
        max: 3,
        step: 0.1,
      },
    },
    {
      kind: "drccp/adjustable-risk",
      question: "How much risk is worth taking, and where?",
      story: "A bakery loads its vans before the orders come in. Running short costs most at the hospital.",
      setting: {
        key: "ambiguity.radius",
        label: "How far the orders may differ, loaves a day",
        min: 0.1,
        max: 3,
        step: 0.1,
      },
    },
    {
      kind: "drccp/convex",
      question: "Which mix is safe when its ingredients vary?",
      story: "A farm orders winter feed, but learns its protein and starch only on delivery.",
      setting: {
        key: "chance[0].risk",
        label: "Accepted chance of missing a need",
        min: 0.02,
        max: 0.6,
        step: 0.02,
        isShare: true,
      },
    },
    {
      kind: "drccp/set-covering",
      question: "Which stations keep everyone in reach after a storm?",
      story: "A county may staff five rescue stations, and has surveyed its roads after twelve storms.",
      setting: {
        key: "risk",
        label: "Accepted chance that someone is cut off",
        min: 0.15,
        max: 0.7,
        step: 0.05,
        isShare: true,
      },
    },
  ],
};
