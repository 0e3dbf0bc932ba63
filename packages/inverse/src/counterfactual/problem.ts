import {
  type Affine,
  badInput,
  compileModel,
  keyPath,
  loadAlgebra,
  type Model,
  NameIndex,
  nearestClause,
  quote,
  type Region,
  type Run,
  someNames,
  type Term,
  toTerms,
  unsupported,
} from "@io/core-lp/kit";
import type * as z from "zod";
import { allHold, CONSTANT, type Form, type Move } from "./forms";
import { type Grid, gridOf, type Parameter } from "./grid";
import { readMutable, termsOf } from "./read/mutable";
import { fixedRegion } from "./read/region";
import { inWholeUnits, type Source, wholeSides } from "./read/whole";
import type { keys } from "./schema";

/** A checked problem, which minimizes, and in which all that can move or tie is whole. */
export interface CounterfactualProblem {
  readonly model: Model;
  readonly variables: NameIndex;
  /** The bounds and the constraints that do not move. */
  readonly region: Region;
  /** `unit` is what 1 of it is worth in the model's objective. */
  readonly objective: Form & { readonly unit: number };
  /** The sides of the mutable constraints, none of which may be negative. */
  readonly sides: readonly Form[];
  /** A solution is favored if none of these is negative. */
  readonly favored: readonly Affine[];
  readonly isStrong: boolean;
  readonly grid: Grid;
}

/** By how much an answer must beat this solution: by 1 if a tie with it would not do, and else by 0. */
export const marginOver = ({ isStrong, favored }: CounterfactualProblem, rival: Float64Array): number =>
  Number(isStrong && !allHold(favored, rival));

/** Whether all that moves lies in one inequality. */
export const movesOneInequality = ({ sides, grid }: CounterfactualProblem): boolean =>
  sides.length === 1 && sides[0].moves.length === grid.parameters.length;

async function readRestrictions(texts: readonly string[], parameters: readonly Parameter[]): Promise<Affine[]> {
  const named = new Map(parameters.flatMap(({ name }, index) => (name === undefined ? [] : [[name, index] as const])));
  const { readRelation } = await loadAlgebra();
  return texts.flatMap((text, index) => {
    const key = keyPath("parameterConstraints", index);
    const { coefficients, lower, upper } = readRelation(text, key);
    let [today, size] = [0, 0];
    const terms = Array.from(coefficients, ([name, value]): Term => {
      const position = named.get(name);
      if (position === undefined)
        throw badInput(`no row of \`mutable\` has the name ${quote(name)}${nearestClause(name, named.keys())}`, {
          key,
        });
      today += value * parameters[position].present;
      size += Math.abs(value * parameters[position].present);
      return [position, value * parameters[position].step];
    });
    return wholeSides(
      { terms, moves: [], lower: lower - today, upper: upper - today },
      { what: quote(text), key },
      size,
    );
  });
}

/** The moves of each mutable constraint, and under `undefined` those of the objective that is minimized. */
function movesByRow(parameters: readonly Parameter[], { sign }: Model): Map<number | undefined, Move[]> {
  const moves = new Map<number | undefined, Move[]>([[undefined, []]]);
  parameters.forEach(({ row, column = CONSTANT, step }, parameter) => {
    const direction = row === undefined ? sign : column === CONSTANT ? -1 : 1;
    if (!moves.has(row)) moves.set(row, []);
    moves.get(row)?.push({ parameter, column, amount: direction * step });
  });
  return moves;
}

function warnOfStuck(parameters: readonly Parameter[], model: Model, run: Run): void {
  const stuck = parameters.filter(({ fewest, most }) => fewest === most);
  if (stuck.length === 0) return;
  const names = stuck.map(({ row = 0, column }) =>
    column === undefined ? model.rowNames[row] : model.variableNames[column],
  );
  run.warn(`In \`mutable\`, the range for ${someNames(names)} is less than one \`step\`, and so allows no change.`);
}

export async function prepare(input: z.output<typeof keys>, run: Run): Promise<CounterfactualProblem> {
  const model = await compileModel(input.model, "model", run);
  const variables = new NameIndex(model.variableNames, "variable");
  const parameters = readMutable(input.mutable, model, variables);
  const restrictions = await readRestrictions(input.parameterConstraints ?? [], parameters);
  const grid = gridOf(parameters, { norm: input.norm, maxChangeCount: input.maxChangeCount ?? Infinity, restrictions });
  warnOfStuck(parameters, model, run);

  const counted = new Set<number>();
  function overIntegers(terms: readonly Term[], moves: readonly Move[], source: Source): Omit<Form, "constant"> {
    for (const column of [...terms.map(([at]) => at), ...moves.map((move) => move.column)]) {
      if (column === CONSTANT) continue;
      counted.add(column);
      if (model.integer[column]) continue;
      const reason = `${source.what} holds the continuous variable ${quote(model.variableNames[column])}; make it an integer, in smaller units if need be`;
      throw unsupported(reason, { key: source.key });
    }
    return { terms, moves };
  }

  const moves = movesByRow(parameters, model);
  const mutableRows = new Set([...moves.keys()].filter((row) => row !== undefined));
  const sides = [...mutableRows].flatMap((row) => {
    const source = { what: `the mutable constraint ${quote(model.rowNames[row])}`, key: "model" };
    const form = overIntegers(termsOf(model, row), moves.get(row) ?? [], source);
    return wholeSides({ ...form, lower: model.rowLower[row], upper: model.rowUpper[row] }, source);
  });
  const goal = { what: "the objective", key: "model" };
  const costs = termsOf(model, undefined).map(([column]): Term => [column, model.costs[column]]);
  const objective = inWholeUnits(overIntegers(costs, moves.get(undefined) ?? [], goal), goal);
  const { readRelation } = await loadAlgebra();
  const favored = input.favored.flatMap((text, index) => {
    const source = { what: quote(text), key: keyPath("favored", index) };
    const { coefficients, lower, upper } = readRelation(text, source.key);
    const terms = toTerms(coefficients, variables, source.key).filter(([, value]) => value !== 0);
    return wholeSides({ ...overIntegers(terms, [], source), lower, upper }, source);
  });
  const region = await fixedRegion({ model, mutableRows, sides, ranges: grid, counted }, run);
  return { model, variables, region, objective, sides, favored, isStrong: input.strength === "strong", grid };
}
