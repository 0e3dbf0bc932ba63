import type { Result } from "@io/core-lp";
import type { ViewDraft } from "@io/core-lp/kit";
import type * as z from "zod";
import { viewPlan } from "../plan/view";
import type { keys } from "./problem";
import type { ConvexDetails } from "./result";

export function viewConvex(problem: z.input<typeof keys>, result: Result & ConvexDetails): ViewDraft {
  const view = viewPlan(
    problem,
    result,
    problem.chance.map(({ risk }) => risk),
  );
  const { relaxationValue } = result;
  if (relaxationValue === null) return view;
  return { ...view, facts: [...view.facts, { label: "Relaxation's value", value: relaxationValue }] };
}
