import { badInput, unsupported } from "../base/errors";
import { LIMITS, MAGNITUDE_RULE, withinMagnitude } from "../base/limits";
import { quote } from "../base/words";
import type { Part, Syntax } from "./syntax";

/** A linear expression. A name whose coefficients cancel stays, with 0, so that a misspelled one is still noticed. */
export interface Linear {
  readonly coefficients: ReadonlyMap<string, number>;
  readonly constant: number;
}

const constant = (value: number): Linear => ({ coefficients: new Map(), constant: value });

const isConstant = (linear: Linear): boolean => linear.coefficients.size === 0;

function checked(value: number, key: string): number {
  if (!withinMagnitude(value)) throw badInput(`the arithmetic gives ${value}, but ${MAGNITUDE_RULE}`, { key });
  return value;
}

/** A sum in which `0.1 + 0.2 - 0.3` is 0, not a coefficient too small for the engine. */
function add(left: number, right: number): number {
  const sum = left + right;
  return Math.abs(sum) <= 4 * Number.EPSILON * Math.abs(right) ? 0 : sum;
}

function sum(parts: readonly Part[], key: string): Linear {
  const coefficients = new Map<string, number>();
  let total = 0;
  for (const { syntax, inverted } of parts) {
    const part = expand(syntax, key);
    const sign = inverted ? -1 : 1;
    total = checked(add(total, sign * part.constant), key);
    for (const [name, value] of part.coefficients) {
      coefficients.set(name, checked(add(coefficients.get(name) ?? 0, sign * value), key));
    }
  }
  return { coefficients, constant: total };
}

function refuseTerm(term: string, key: string): never {
  throw unsupported(`the term ${quote(term)} is not linear; quadratic and other curved terms are not supported`, {
    key,
  });
}

const firstName = (linear: Linear): string => linear.coefficients.keys().next().value ?? "";

function product(parts: readonly Part[], key: string): Linear {
  let [multiplier, divisor] = [1, 1];
  let varying: Linear | undefined;
  for (const { syntax, inverted } of parts) {
    const part = expand(syntax, key);
    if (!isConstant(part)) {
      if (inverted) refuseTerm(`1/${firstName(part)}`, key);
      if (varying) refuseTerm(`${firstName(varying)}*${firstName(part)}`, key);
      varying = part;
    } else if (inverted) divisor *= part.constant;
    else multiplier *= part.constant;
  }
  const scale = (value: number): number => checked((value * multiplier) / divisor, key);
  if (!varying) return constant(scale(1));
  const coefficients = new Map<string, number>();
  for (const [name, value] of varying.coefficients) coefficients.set(name, scale(value));
  return { coefficients, constant: scale(varying.constant) };
}

function power(base: Linear, exponent: Linear, key: string): Linear {
  if (!isConstant(exponent)) refuseTerm(`${firstName(base) || base.constant}^${firstName(exponent)}`, key);
  if (isConstant(base)) return constant(checked(base.constant ** exponent.constant, key));
  return exponent.constant === 1 ? base : refuseTerm(`${firstName(base)}^${exponent.constant}`, key);
}

function expand(syntax: Syntax, key: string): Linear {
  switch (syntax.type) {
    case "number":
      return constant(syntax.value);
    case "name":
      return { coefficients: new Map<string, number>().set(syntax.name, 1), constant: 0 };
    case "sum":
      return sum(syntax.parts, key);
    case "product":
      return product(syntax.parts, key);
    case "power":
      return power(expand(syntax.base, key), expand(syntax.exponent, key), key);
  }
}

/** How many terms with names there would be once everything is multiplied out. Refuses too many, without expanding. */
function countTerms(syntax: Syntax, key: string): number {
  let terms: number;
  switch (syntax.type) {
    case "number":
      return 0;
    case "name":
      return 1;
    case "sum":
      return syntax.parts.reduce((total, part) => total + countTerms(part.syntax, key), 0);
    case "product": {
      const counts = syntax.parts.map((part) => countTerms(part.syntax, key)).filter(Boolean);
      terms = counts.length === 0 ? 0 : counts.reduce((total, each) => total * each);
      break;
    }
    case "power": {
      // The power p of a sum of k terms has (k + p - 1 choose k - 1) of them.
      const size = countTerms(syntax.base, key);
      const exponent = syntax.exponent.type === "number" ? syntax.exponent.value : 1;
      terms = Math.min(1, size + countTerms(syntax.exponent, key));
      for (let index = 1; index < size && terms <= LIMITS.terms; index++) terms *= (exponent + index) / index;
    }
  }
  if (terms > LIMITS.terms) throw badInput("multiplied out, this would pass the limit of 1,000,000 terms", { key });
  return terms;
}

/** Multiplies an expression out. A term that is not linear is refused by name. */
export function toLinear(syntax: Syntax, key: string): Linear {
  countTerms(syntax, key);
  return expand(syntax, key);
}
