import type { Group } from "../question";

export const FLOWS: Group = {
  title: "Move and share",
  lead: "Find the best flows, prices and production.",
  sketch: [
    "M20 36L58 60l42-24M58 12v48M55 62a3 3 0 1 0 6 0a3 3 0 1 0 -6 0",
    "M20 36L58 12l42 24M12 38a4 4 0 1 0 8 0a4 4 0 1 0 -8 0M100 38a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
  ],
  questions: [
    {
      kind: "flows/generalized",
      question: "What should flow where, when some is lost on the way?",
      story: "In a drought, a valley's canals leak more the fuller they run. Who should go short?",
      setting: {
        file: "places.csv",
        after: "Reservoir,",
        label: "Water from the reservoir, megalitres a day",
        min: 20,
        max: 90,
        step: 1,
      },
    },
    {
      kind: "flows/market",
      question: "Which prices share things out fairly?",
      story: "Three teams spend their budgets on a cluster's GPU and CPU hours, which each of them values differently.",
      setting: {
        file: "teams.csv",
        after: "search,",
        label: "Budget of the search team",
        min: 50,
        max: 2000,
        step: 50,
      },
    },
    {
      kind: "core-lp/model",
      question: "What is the best plan for this model?",
      story: "A workshop turns boards and hours into chairs, tables and desks. Any LP or MILP works here.",
      setting: { file: "problem.json", after: "5*desks <= ", label: "Hours this week", min: 60, max: 260, step: 10 },
    },
  ],
};
