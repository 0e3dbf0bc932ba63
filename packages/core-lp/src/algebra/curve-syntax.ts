import { badInput } from "../base/errors";
import { MAGNITUDE_RULE, withinMagnitude } from "../base/limits";
import { quote } from "../base/words";
import { type Curve, valueAt, variableCurve } from "./curve";
import type { Part, Syntax } from "./syntax";

// From an expression's tree to a curve. A difference becomes a multiple of -1, a quotient a power of -1, a root a
// power of 1/2, and a^b with a varying b becomes exp(b log a).

export const FUNCTIONS: readonly string[] = ["exp", "log", "sqrt", "min"];

const constant = (value: number, text = String(value)): Curve => ({ type: "number", value, text });

/** A curve whose operands are all numbers is a number. */
function folded(curve: Curve): Curve {
  const operands = "parts" in curve ? curve.parts : "input" in curve ? [curve.input] : [curve];
  return operands.every(({ type }) => type === "number") ? constant(valueAt(curve, 0), curve.text) : curve;
}

const callText = (name: string, inputs: readonly Curve[]): string =>
  `${name}(${inputs.map(({ text }) => text).join(", ")})`;

export const leastOf = (parts: readonly Curve[]): Curve =>
  parts.length === 1 ? parts[0] : folded({ type: "min", parts, text: callText("min", parts) });

const BINDING = { sum: 0, product: 1, power: 2, number: 3, name: 3, call: 3 };

/** An operand's text, in parentheses unless it binds more tightly than its operator. */
const operandText = (operand: Syntax, { text }: Curve, operator: Syntax["type"]): string =>
  BINDING[operand.type] > BINDING[operator] ? text : `(${text})`;

function chain(type: "sum" | "product", given: readonly Part[], curves: readonly Curve[]): Curve {
  const isLeadingSign = (syntax: Syntax, index: number): boolean =>
    index === 0 && syntax.type === "sum" && syntax.parts.length === 1;
  const texts = given.map(({ syntax }, index) =>
    isLeadingSign(syntax, index) ? curves[index].text : operandText(syntax, curves[index], type),
  );
  const parts = curves.map((curve, index): Curve => {
    if (!given[index].inverted) return curve;
    if (type === "sum") return folded({ type: "product", parts: [constant(-1), curve], text: `-${texts[index]}` });
    return folded({ type: "power", input: curve, exponent: -1, text: `1/${texts[index]}` });
  });
  const [plain, inverse] = type === "sum" ? [" + ", " - "] : ["*", "/"];
  const rest = given.slice(1).map(({ inverted }, index) => (inverted ? inverse : plain) + texts[index + 1]);
  return folded({ type, parts, text: (given[0].inverted ? parts[0].text : texts[0]) + rest.join("") });
}

function power(input: Curve, exponent: Curve, text: string): Curve {
  if (exponent.type === "number") {
    if (exponent.value === 0) return constant(1, text);
    return exponent.value === 1 ? input : folded({ type: "power", input, exponent: exponent.value, text });
  }
  const log = folded({ type: "log", input, text });
  return { type: "exp", input: { type: "product", parts: [exponent, log], text }, text };
}

function call(name: string, inputs: readonly Curve[], key: string): Curve {
  const text = callText(name, inputs);
  if (name === "min" ? inputs.length < 2 : inputs.length !== 1) {
    throw badInput(`in ${quote(text)}, ${name} takes ${name === "min" ? "two or more arguments" : "one argument"}`, {
      key,
    });
  }
  if (name === "exp" || name === "log") return folded({ type: name, input: inputs[0], text });
  return name === "sqrt" ? power(inputs[0], constant(0.5), text) : leastOf(inputs);
}

export function toCurve(syntax: Syntax, variable: string, key: string): Curve {
  const inner = (operand: Syntax): Curve => toCurve(operand, variable, key);
  function build(): Curve {
    switch (syntax.type) {
      case "number":
        return constant(syntax.value);
      case "name":
        if (syntax.name === variable) return variableCurve(variable);
        throw badInput(`the name ${quote(syntax.name)} is unknown; the only variable is ${quote(variable)}`, { key });
      case "sum":
      case "product":
        return chain(
          syntax.type,
          syntax.parts,
          syntax.parts.map((part) => inner(part.syntax)),
        );
      case "power": {
        const [base, exponent] = [inner(syntax.base), inner(syntax.exponent)];
        const text = `${operandText(syntax.base, base, "power")}^${operandText(syntax.exponent, exponent, "power")}`;
        return power(base, exponent, text);
      }
      case "call":
        return call(syntax.name, syntax.inputs.map(inner), key);
    }
  }
  const curve = build();
  if (curve.type === "number" && !withinMagnitude(curve.value)) {
    throw badInput(`${quote(curve.text)} gives ${curve.value}, but ${MAGNITUDE_RULE}`, { key });
  }
  return curve;
}
