import { badInput, keyPath, unsupported } from "../base/errors";
import { LIMITS, MAGNITUDE_RULE, NONZEROS_RULE, withinMagnitude } from "../base/limits";
import { quote } from "../base/words";
import type { IndexedModel } from "./model";

type Columns = Readonly<Record<string, readonly unknown[]>>;

function checkLengths(arrays: Columns, length: number, key: string): void {
  for (const [name, array] of Object.entries(arrays)) {
    if (array.length !== length) {
      throw badInput(`has ${array.length} entries, but needs ${length}`, { key: keyPath(key, name) });
    }
  }
}

function checkNames(names: readonly string[], key: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name))
      throw badInput(`the name ${quote(name)} repeats; give each its own`, { key: keyPath(key, "names") });
    seen.add(name);
  }
}

function checkMagnitudes(arrays: Readonly<Record<string, readonly (number | null)[]>>, key: string): void {
  for (const [name, array] of Object.entries(arrays)) {
    const index = array.findIndex((value) => value !== null && !withinMagnitude(value));
    if (index >= 0) throw badInput(MAGNITUDE_RULE, { key: keyPath(key, name, index) });
  }
}

function checkRows({ starts, indices }: IndexedModel["constraints"], columns: number, key: string): void {
  if (starts[0] !== 0 || starts.some((start, row) => !Number.isInteger(start) || start < starts[row - 1])) {
    throw badInput("must be whole numbers that begin at 0 and never fall", { key: keyPath(key, "starts") });
  }
  const lastRow = new Int32Array(columns).fill(-1);
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      // An index that is no position reads as `undefined`, which fails the comparison too.
      if (!(lastRow[indices[entry]] < row)) {
        throw badInput("must be a variable's position, and only once in a row", {
          key: keyPath(key, "indices", entry),
        });
      }
      lastRow[indices[entry]] = row;
    }
  }
}

/** Refuses an indexed model whose arrays do not fit together. */
export function checkIndexed({ variables, constraints }: IndexedModel, key: string): void {
  const [variablesKey, constraintsKey] = [keyPath(key, "variables"), keyPath(key, "constraints")];
  const { names, lower, upper, starts, indices, values } = constraints;
  if (values.length > LIMITS.nonzeros) throw unsupported(NONZEROS_RULE, { key });
  checkLengths(variables, variables.names.length, variablesKey);
  checkLengths({ lower, upper }, names.length, constraintsKey);
  checkLengths({ starts }, names.length + 1, constraintsKey);
  checkLengths({ indices, values }, starts[names.length], constraintsKey);
  checkNames(variables.names, variablesKey);
  checkNames(names, constraintsKey);
  checkMagnitudes({ costs: variables.costs, lower: variables.lower, upper: variables.upper }, variablesKey);
  checkMagnitudes({ lower, upper, values }, constraintsKey);
  checkRows(constraints, variables.names.length, constraintsKey);
}
