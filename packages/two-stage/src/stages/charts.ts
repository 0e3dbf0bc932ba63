import type { Layer, PlaneChart, Series } from "@io/core-lp/kit";
import { stemsOf } from "@io/uncertainty";

export interface Outcomes {
  readonly title: string;
  /** What the values are. */
  readonly label: string;
  /** Parts of one distribution. */
  readonly parts: readonly (Series & {
    readonly atoms: readonly { readonly probability: number; readonly value: number }[];
  })[];
  /** Lines at values such as the mean. One without a value is left out. */
  readonly rules: readonly (Series & { readonly value: number | null | undefined })[];
}

/** How likely each value of an objective is. */
export function outcomeChart({ title, label, parts, rules }: Outcomes): PlaneChart {
  const { stems, note } = stemsOf(
    parts.map(({ atoms }) =>
      atoms
        .filter(({ value }) => Number.isFinite(value))
        .map(({ value, probability }) => ({ x: value, y: probability })),
    ),
  );
  const layers = [
    ...rules.flatMap(({ value, ...series }): Layer[] =>
      typeof value === "number" && Number.isFinite(value) ? [{ ...series, mark: "rule", on: "x", value }] : [],
    ),
    ...parts.flatMap(({ name, tone }, part): Layer[] =>
      stems[part].length > 0 ? [{ name, tone, mark: "stems", points: stems[part] }] : [],
    ),
  ];
  return { type: "plane", title, note, x: { label }, y: { label: "Probability", scale: "share" }, layers };
}

/** Whether the samples are taken as they are, so that there is no worse distribution. */
export const trustsSamples = ({ ambiguity }: { readonly ambiguity?: { readonly type: string } }): boolean =>
  (ambiguity?.type ?? "empirical") === "empirical";
