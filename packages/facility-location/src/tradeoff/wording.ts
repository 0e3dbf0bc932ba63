import { count } from "@io/core-lp/kit";
import type { SpectrumPiece } from "./result";

/** A sentence names at most this many sites. */
const NAMED_SITES = 6;

export const sitesOf = ({ open }: SpectrumPiece): string =>
  open.length > 0 && open.length <= NAMED_SITES ? open.join(", ") : count(open.length, "site");
