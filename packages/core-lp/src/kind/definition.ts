import type * as z from "zod";
import type { IndexedModel, Vector } from "../model/model";
import type { Run } from "../run/run";
import type { OpenTask, Task } from "../run/tasks";
import type { Claim, Findings, Result } from "./result";
import type { Check } from "./verdict";
import type { Fact, PlanMap, ViewDraft } from "./view";

/** What a method works with. */
export interface Context<Details> {
  readonly run: Run;
  /** The relative gap at which the method may stop. */
  readonly gap: number;
  /** Tells of a better answer or bound. The last findings are the result if the run is cut short. */
  report(findings: Findings<Details>): void;
  /** Opens a task on the user's executor. With at most one input at a time (`width`), it stays in this thread. */
  openTask<Data, Input, Output>(
    task: Task<Data, Input, Output>,
    data: Data,
    width: number,
  ): Promise<OpenTask<Input, Output>>;
}

export interface Method<Prepared, Details> {
  readonly summary: string;
  /** Which assumption of the method the problem fails, and what to use instead. */
  refuses?(problem: Prepared): string | undefined;
  solve(problem: Prepared, context: Context<Details>): Promise<Findings<Details>>;
}

/** All that is particular to a kind. `defineKind` adds the rest. */
export interface KindDefinition<Keys extends z.ZodObject, Prepared, Details, Claimed, MethodName extends string> {
  readonly name: string;
  readonly summary: string;
  /** The kind's own keys, each with its description. */
  readonly keys: Keys;
  /** Turns valid input into checked, indexed data, or refuses it. */
  prepare(input: z.output<Keys>, run: Run): Promise<Prepared>;
  describe(problem: Prepared): Fact[];
  readonly methods: Readonly<Record<MethodName, Method<Prepared, Details>>>;
  defaultMethod(problem: Prepared): NoInfer<MethodName>;
  /** The kind only judges a given plan, so its results have no bound. */
  readonly evaluates?: boolean;
  /** Its answers span a range, so their gap is a `widestGap`, which its own `verify` checks. */
  readonly spansRange?: boolean;
  /** An answer may be `feasible` without an objective, since valuing it can cost far more than finding it. */
  readonly mayBeUnvalued?: boolean;
  readonly tasks?: readonly Task[];
  /** The kind's own keys of a result that has no answer. */
  readonly noAnswer: Details;
  /** How `verify` reads the kind's own keys from a stored result. */
  readonly claims: z.ZodType<Claimed>;
  verify(problem: Prepared, claim: Claim & Claimed, run: Run): Promise<Check[]>;
  view(problem: z.input<Keys>, result: Result & Details): ViewDraft;
  toSolution?(result: Result & Details): Vector | null;
  toModel?(problem: Prepared, result: Result & Details): IndexedModel | null;
  /** The result is missing if it has no plan, or if the caller only asks whether a map can be drawn. */
  toMap?(problem: Prepared, result: (Result & Details) | undefined, run: Run): Promise<PlanMap>;
}
