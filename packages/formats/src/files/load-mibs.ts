import { badInput, type IndexedModel, indexedSchema, quote } from "@io/core-lp/kit";
import type { Reading } from "../bytes/source";
import { modelNamedIn, readAux } from "../mibs/read-aux";
import { decodeAux, isFromLp } from "../mibs/read-mibs";
import { readModel } from "../models/read-model";
import type { FileRecord } from "../problem/file-aware";
import type { FileSystem } from "./file-system";
import { findAuxBeside, findModelBeside, findNamedModel, usualAuxPath } from "./find-mibs";
import { locate, openFile } from "./open-file";

type Keys = Readonly<Record<string, unknown>>;

/** Where the object with the keys `model` and `aux` stands in the input. */
interface Holder {
  readonly files: FileSystem;
  readonly keyOf: (name: string) => string;
  readonly directory: (key: string) => string;
  readonly onFile: (file: FileRecord) => void;
}

const isPath = (value: unknown): value is string => typeof value === "string" && value !== "";

/**
 * Reads the `model` and `aux` of an object together, since an auxiliary file may change its model, and either path
 * leads to the other. An object that names no auxiliary file, and implies none, comes back as it is.
 */
export async function loadMibs(parent: Keys, holder: Holder): Promise<Keys> {
  const { model, aux } = parent;
  const { files } = holder;
  const [modelKey, key] = [holder.keyOf("model"), holder.keyOf("aux")];
  const hasLevels = parent.leader !== undefined || parent.follower !== undefined;
  if (!isPath(aux) && (aux !== undefined || hasLevels || !isPath(model))) return parent;
  // The kind refuses this too, but would see only a path where it expects data.
  if (hasLevels) throw badInput("give either leader and follower, or model and aux, but not both", { key });

  async function readModelAt(path: string, directory: string, notes: string[] = []): Promise<Reading<IndexedModel>> {
    const source = await openFile(files, path, directory, modelKey);
    const reading = await readModel(source);
    const { description, warnings } = reading;
    holder.onFile({ key: modelKey, file: source.name, description, warnings: [...notes, ...warnings] });
    return reading;
  }

  const given = isPath(model) ? await readModelAt(model, holder.directory(modelKey)) : inlineModel(model, key);
  const source = isPath(aux)
    ? await openFile(files, aux, holder.directory(key), key)
    : await openFile(files, defaultAux(files, locate(files, String(model), holder.directory(modelKey)), key), ".", key);
  const text = await decodeAux(source);
  const read = given ?? (await readModelAt(...impliedModel(files, source.name, text.data, key)));
  const { data, ...reading } = readAux(text, source.name, read.data, isFromLp(read));
  holder.onFile({ key, file: source.name, ...reading });
  return { ...parent, ...data };
}

function inlineModel(model: unknown, key: string): Reading<IndexedModel> | undefined {
  if (model === undefined) return undefined;
  const { data } = indexedSchema.safeParse(model);
  if (data) return { data, description: "", warnings: [] };
  const cure = "give the path of an MPS or LP file as model, or write the two levels as leader and follower";
  throw badInput(`an auxiliary file goes with a model file; ${cure}`, { key });
}

function defaultAux(files: FileSystem, modelPath: string, key: string): string {
  const path = findAuxBeside(files, modelPath);
  if (path !== undefined) return path;
  const cure = "save the auxiliary file, which says what is the follower's, under this name, or give its path as aux";
  throw badInput(`there is no such file beside the model; ${cure}`, { file: usualAuxPath(files, modelPath), key });
}

function impliedModel(
  files: FileSystem,
  file: string,
  text: string,
  key: string,
): [path: string, directory: string, notes: string[]] {
  const named = modelNamedIn(text);
  const found = named === undefined ? undefined : findNamedModel(files, file, named);
  const path = found ?? findModelBeside(files, file);
  const missing = named === undefined || found ? undefined : `the model that it names, ${quote(named)}, is missing`;
  if (path !== undefined) return [path, ".", missing ? [`${file}: ${missing}, so ${path} was read.`] : []];
  const reason = missing ?? "no .mps or .lp file of the same name lies beside it";
  throw badInput(`${reason}; give the path of its model as model`, { file, key });
}
