import {
  badInput,
  compileParametricModel,
  type Expansion,
  fixLeadingColumns,
  forEachTerm,
  type GivenModel,
  keyPath,
  loadAlgebra,
  type Model,
  NameIndex,
  namesIn,
  nearestClause,
  OBJECTIVE,
  objectiveOf,
  type ParametricModel,
  quote,
  type Run,
  rowOf,
  unsupported,
} from "@io/core-lp/kit";
import { ABSENT, type Payoff, type PayoffTerm } from "./payoff";

const KEY = "secondStage";

/** The names that the opponent's objective may use besides its own variables. */
interface Outer {
  readonly variables: readonly string[];
  readonly parameters: readonly string[];
  readonly candidates: readonly string[];
}

function refuseInRow(name: string, { parameters }: Outer, key: string): never {
  const what = parameters.includes(name) ? "parameter" : "first-stage variable";
  const rule = "the opponent's constraints may hold only its own variables";
  throw unsupported(
    `the ${what} ${quote(name)} stands in a constraint, but ${rule}; move its effect to the objective`,
    { key },
  );
}

async function readPayoff(
  text: string,
  key: string,
  factor: number,
  outer: Outer,
  ownNames: readonly string[],
): Promise<Payoff> {
  const groups = [outer.parameters, outer.variables, ownNames].map((names) => new NameIndex(names, "variable"));
  const how: Expansion = {
    key,
    degree: 3,
    refuse(term) {
      const rule = "a term may multiply one parameter, one first-stage variable and one variable of the opponent";
      throw unsupported(`the term ${quote(term)} is not supported; ${rule}`, { key });
    },
  };
  const payoff: PayoffTerm[] = [];
  forEachTerm((await loadAlgebra()).readPolynomial(text, how), (names, coefficient) => {
    const unknown = names.find((name) => groups.every((group) => group.find(name) === undefined));
    if (unknown !== undefined) {
      const nearest = nearestClause(unknown, [...groups.flatMap((group) => group.names), ...outer.candidates]);
      throw badInput(`${quote(unknown)} is neither a variable nor a parameter${nearest}`, { key });
    }
    if (coefficient === 0) return;
    const found = groups.map((group) => names.flatMap((name) => group.find(name) ?? []));
    if (found.some((positions) => positions.length > 1)) how.refuse(names.join("*"));
    const [parameter, variable, own] = found.map(([position = ABSENT]) => position);
    payoff.push({ value: factor * coefficient, parameter, variable, own });
  });
  return payoff;
}

/** The payoff of a model from a file, whose objective is linear. */
function linearPayoff(model: ParametricModel, outer: Outer): Payoff {
  const earlier = outer.variables.length;
  for (const [row] of model.rowNames.entries()) {
    const column = Array.from(rowOf(model, row).indices).find((index) => index < earlier);
    if (column !== undefined) refuseInRow(outer.variables[column], outer, KEY);
  }
  const alone = { parameter: ABSENT, variable: ABSENT, own: ABSENT };
  return [
    { ...alone, value: -model.offset },
    ...Array.from(model.costs, (cost, column) => ({
      ...alone,
      value: -cost,
      ...(column < earlier ? { variable: column } : { own: column - earlier }),
    })),
    ...model.uncertain.map(({ row, parameter, value }) =>
      row === OBJECTIVE ? { ...alone, parameter, value: -value } : refuseInRow(outer.parameters[parameter], outer, KEY),
    ),
  ].filter(({ value }) => value !== 0);
}

/** Reads the opponent's responses as a model without costs, and its objective as a payoff. */
export async function readOpponent(
  given: GivenModel,
  outer: Outer,
  run: Run,
): Promise<{ opponent: Model; payoff: Payoff }> {
  let model: ParametricModel;
  let payoff: Payoff;
  if ("form" in given) {
    model = await compileParametricModel(given, outer, KEY, run);
    payoff = linearPayoff(model, outer);
  } else {
    const foreign = new Set([...outer.parameters, ...outer.variables]);
    for (const [label, text] of (given.constraints ?? []).entries()) {
      const name = namesIn(text).find((used) => foreign.has(used) && !given.variables.has(used));
      if (name !== undefined) refuseInRow(name, outer, keyPath(KEY, "constraints", label));
    }
    const { text, sign, key } = objectiveOf(given, KEY);
    model = {
      ...(await compileParametricModel({ ...given, minimize: "0", maximize: undefined }, outer, KEY, run)),
      sign,
    };
    payoff = await readPayoff(text, key, -sign, outer, [...given.variables.keys()]);
  }

  const { lower, upper, integer, rows, rowLower, rowUpper } = fixLeadingColumns(
    model,
    new Float64Array(outer.variables.length),
  );
  const variableNames = model.variableNames.slice(outer.variables.length);
  const loose = variableNames.find((_, own) => !integer[own] || !Number.isFinite(upper[own] - lower[own]));
  if (loose !== undefined) {
    const reason = `${quote(loose)} must be binary, or integer with a lower and an upper bound, so that the responses are finitely many`;
    throw unsupported(reason, { key: keyPath(KEY, "variables") });
  }
  const region = {
    lower: lower.map((end) => Math.ceil(end) + 0),
    upper: upper.map(Math.floor),
    integer,
    rows,
    rowLower,
    rowUpper,
  };
  const costs = new Float64Array(variableNames.length);
  return {
    opponent: { ...region, costs, sign: model.sign, constant: 0, variableNames, rowNames: model.rowNames },
    payoff,
  };
}
