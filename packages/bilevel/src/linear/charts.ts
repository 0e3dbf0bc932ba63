import type { Chart, Vector } from "@io/core-lp";
import { planChart } from "@io/core-lp/kit";
import type { LinearDetails } from "./result";

/** The values of each level apart, since they seldom share a unit. */
export function linearCharts({ solution, certificate, followerVariables }: LinearDetails): Chart[] {
  const followers = new Set(followerVariables);
  const part = (vector: Vector, ofFollower: boolean): Vector =>
    Object.fromEntries(Object.entries(vector).filter(([name]) => followers.has(name) === ofFollower));
  if (certificate) {
    return [
      planChart(part(certificate.ray, false), "The direction in which the leader can go on forever", "Step"),
      planChart(part(certificate.ray, true), "How the follower's response moves along", "Step"),
    ];
  }
  if (!solution) return [];
  return [
    planChart(part(solution, false), "The leader's decision"),
    planChart(part(solution, true), "The follower's response"),
  ];
}
