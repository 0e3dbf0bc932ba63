import { badInput, schemas } from "@io/core-lp/kit";
import { gunzipIfNeeded } from "../bytes/gzip";
import type { Reading, Source } from "../bytes/source";
import { readDocument } from "./document";

/** Reads a problem file or a stored result, in JSON or YAML. The paths in it stay paths: `loadFiles` reads them. */
export async function readProblem(source: Source): Promise<Reading<Record<string, unknown>>> {
  const { data, ...rest } = await readDocument(await gunzipIfNeeded(source));
  if (schemas.isRecord(data)) return { data, ...rest };
  const reason = 'the file must hold one JSON or YAML object, such as { "problem": "inverse/cost", … }';
  throw badInput(reason, { file: source.name });
}
