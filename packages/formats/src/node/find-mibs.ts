import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

const stemOf = (name: string): string => name.replace(/\.gz$/i, "").replace(/\.[a-z]\w*$/i, "");

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The file that differs from a path only by having one of these extensions, in any case, gzipped or not. */
function sibling(path: string, extensions: readonly string[]): string | undefined {
  const [folder, stem] = [dirname(path), stemOf(basename(path))];
  const family = namesIn(folder).filter((name) => name.startsWith(stem));
  return extensions
    .flatMap((extension) => [`.${extension}`, `.${extension}.gz`])
    .flatMap((ending) => family.filter((name) => name.slice(stem.length).toLowerCase() === ending))
    .map((name) => join(folder, name))
    .find(isFile);
}

/** Where a model's auxiliary file is looked for. */
export const usualAuxPath = (modelPath: string): string =>
  join(dirname(modelPath), `${stemOf(basename(modelPath))}.aux`);

/** The path of the MibS auxiliary file that has a model's name and lies beside it, if there is one. */
export const findAux = (modelPath: string): string | undefined => sibling(modelPath, ["aux"]);

/** The model that an auxiliary file names. It may have been gzipped since, or moved out of its author's folders. */
export function findNamedModel(auxPath: string, named: string): string | undefined {
  const portable = named.replaceAll("\\", "/");
  return [portable, basename(portable)]
    .map((path) => resolve(dirname(auxPath), path))
    .flatMap((path) => [path, `${path}.gz`])
    .find(isFile);
}

export const findModelBeside = (auxPath: string): string | undefined => sibling(auxPath, ["mps", "lp"]);
