import { badInput, nearestClause } from "@io/core-lp/kit";
import type { Source } from "../bytes/source";
import type { SmpsSources } from "../smps/read-smps";
import type { FileSystem } from "./file-system";

type Role = keyof SmpsSources;

/** Of several files in one role, the earlier extension counts. */
const EXTENSIONS: Readonly<Record<Role, readonly string[]>> = {
  core: ["cor", "core", "mps"],
  time: ["tim", "time"],
  stoch: ["sto", "stoch", "stoc"],
  dro: ["dro"],
};

const ENDING = new RegExp(`\\.(${Object.values(EXTENSIONS).flat().join("|")})(\\.gz)?$`, "i");

const stemOf = (name: string): string => name.replace(ENDING, "");

const smpsFilesIn = (files: FileSystem, folder: string): string[] =>
  files.namesIn(folder).filter((name) => ENDING.test(name));

/** The files that share a name, which may be that of one of them. */
function family(files: FileSystem, path: string): { stem: string; names: string[] } {
  const [given, all] = [files.basename(path), smpsFilesIn(files, files.dirname(path))];
  const stem = all.some((name) => stemOf(name) === given) ? given : stemOf(given);
  return { stem, names: all.filter((name) => stemOf(name) === stem).sort() };
}

export const hasSmps = (files: FileSystem, path: string): boolean => family(files, path).names.length > 0;

/** Reads the SMPS files at a path that has no extension, or that of one of them. */
export async function openSmps(files: FileSystem, path: string): Promise<SmpsSources> {
  const [folder, given] = [files.dirname(path), files.basename(path)];
  const { stem, names } = family(files, path);
  if (names.length === 0) {
    const inside = smpsFilesIn(files, path).map((name) => files.join(given, stemOf(name)));
    const nearest = nearestClause(stem, inside.length > 0 ? inside : smpsFilesIn(files, folder).map(stemOf));
    throw badInput(`there are no .cor, .tim and .sto files of this name; check the path${nearest}`, { file: path });
  }
  const find = (role: Role): string | undefined => {
    const fitting = EXTENSIONS[role].flatMap((extension) =>
      names.filter((name) => ENDING.exec(name)?.[1].toLowerCase() === extension),
    );
    return fitting.includes(given) ? given : fitting[0];
  };
  const open = (role: Role): Promise<Source> => {
    const name = find(role);
    if (name !== undefined) return files.read(files.join(folder, name));
    throw badInput("there is no such file; SMPS needs a .cor, a .tim and a .sto file of one name in one folder", {
      file: files.join(folder, `${stem}.${EXTENSIONS[role][0]}`),
    });
  };
  const [core, time, stoch] = [await open("core"), await open("time"), await open("stoch")];
  return { core, time, stoch, ...(find("dro") && { dro: await open("dro") }) };
}
