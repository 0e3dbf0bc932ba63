import type { IndexedModel } from "@io/core-lp/kit";
import type { Writing } from "../bytes/source";
import { writeLp } from "./lp/write";
import { writeMps } from "./mps/write";

/**
 * Writes a model as free MPS or as LP, in UTF-8. `readModel` gives the same model back, except for names that the
 * format cannot hold: those are replaced, with a warning.
 */
export function writeModel(model: IndexedModel, format: "mps" | "lp"): Writing {
  if (format === "lp") return writeLp(model);
  const { text, warnings } = writeMps(model);
  return { bytes: new TextEncoder().encode(text), warnings };
}
