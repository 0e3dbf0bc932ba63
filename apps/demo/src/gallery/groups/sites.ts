import type { Group } from "../question";

export const SITES: Group = {
  title: "Choose sites",
  lead: "Open the depots, clinics or stores that serve people best.",
  sketch: [
    "M38 30L14 14M38 30L16 54M38 30l16 28M84 42L72 12M84 42l24-20M84 42l20 20M10 12a2 2 0 1 0 4 0a2 2 0 1 0 -4 0M12 56a2 2 0 1 0 4 0a2 2 0 1 0 -4 0M53 60a2 2 0 1 0 4 0a2 2 0 1 0 -4 0M69 10a2 2 0 1 0 4 0a2 2 0 1 0 -4 0M108 20a2 2 0 1 0 4 0a2 2 0 1 0 -4 0M104 64a2 2 0 1 0 4 0a2 2 0 1 0 -4 0",
    "M32 24h12v12H32zM78 36h12v12H78z",
  ],
  questions: [
    {
      kind: "facility-location/capacitated",
      question: "Which depots should open?",
      story: "A wholesaler may rent five depots, and does not quite trust its six weeks of orders.",
      setting: {
        key: "ambiguity.radius",
        label: "How far the orders may differ, pallets a week",
        min: 0,
        max: 200,
        step: 5,
      },
    },
    {
      kind: "facility-location/covering",
      question: "Which sites reach the most people?",
      story: "A district has a budget for clinics, and its patients move with the seasons.",
      setting: { key: "budget", label: "Budget, thousands of euros a year", min: 40, max: 320, step: 10 },
    },
    {
      kind: "facility-location/covering-upgrade",
      question: "Which sites should open, and which roads be sped up?",
      story: "One budget pays for two clinics and for roadworks, to bring people within 18 minutes of care.",
      setting: { key: "budget", label: "Budget, thousands of euros", min: 350, max: 1000, step: 10 },
    },
    {
      kind: "facility-location/tradeoff",
      question: "What does caution cost?",
      story:
        "A county rents stores for road salt. See every plan between trusting eight winters and fearing the worst.",
      setting: {
        key: "costPerDistance",
        label: "Cost of hauling, euros a tonne and kilometer",
        min: 0.2,
        max: 3,
        step: 0.1,
        preset: 1,
      },
    },
  ],
};
