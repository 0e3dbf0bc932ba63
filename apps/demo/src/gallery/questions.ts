import { ADAPT } from "./groups/adapt";
import { CHANGE } from "./groups/change";
import { EXPLAIN } from "./groups/explain";
import { FLOWS } from "./groups/flows";
import { RISK } from "./groups/risk";
import { SITES } from "./groups/sites";
import type { Group, Question } from "./question";

export const GROUPS: readonly Group[] = [EXPLAIN, CHANGE, SITES, RISK, ADAPT, FLOWS];

export const QUESTIONS: readonly Question[] = GROUPS.flatMap(({ questions }) => questions);

export const questionOf = (kind: string | undefined): Question | undefined =>
  QUESTIONS.find((question) => question.kind === kind);
