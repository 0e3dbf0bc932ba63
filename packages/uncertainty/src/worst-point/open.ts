import { type ParametricProgram, type Run, unsupported } from "@io/core-lp/kit";
import type { AmbiguitySet } from "../set/set";
import type { PointSearch, PointSearchOptions } from "./question";

export async function openPointSearch(
  _program: ParametricProgram,
  _set: AmbiguitySet,
  _run: Run,
  _options: PointSearchOptions,
): Promise<PointSearch> {
  throw unsupported("a continuous support cannot be searched yet");
}
