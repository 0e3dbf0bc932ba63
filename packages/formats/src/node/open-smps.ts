import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { badInput, nearestClause } from "@io/core-lp/kit";
import type { Source } from "../bytes/source";
import type { SmpsSources } from "../smps/read-smps";
import { readSource } from "./read-source";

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

function smpsFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => ENDING.test(name));
  } catch {
    return [];
  }
}

/** The files that share a name, which may be that of one of them. */
function family(path: string): { stem: string; names: string[] } {
  const [given, all] = [basename(path), smpsFilesIn(dirname(path))];
  const stem = all.some((name) => stemOf(name) === given) ? given : stemOf(given);
  return { stem, names: all.filter((name) => stemOf(name) === stem).sort() };
}

export const hasSmps = (path: string): boolean => family(path).names.length > 0;

/** Reads the SMPS files at a path that has no extension, or that of one of them. */
export async function openSmps(path: string): Promise<SmpsSources> {
  const [folder, given] = [dirname(path), basename(path)];
  const { stem, names } = family(path);
  if (names.length === 0) {
    const inside = smpsFilesIn(path).map((name) => join(given, stemOf(name)));
    const nearest = nearestClause(stem, inside.length > 0 ? inside : smpsFilesIn(folder).map(stemOf));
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
    if (name !== undefined) return readSource(join(folder, name));
    throw badInput("there is no such file; SMPS needs a .cor, a .tim and a .sto file of one name in one folder", {
      file: join(folder, `${stem}.${EXTENSIONS[role][0]}`),
    });
  };
  const [core, time, stoch] = [await open("core"), await open("time"), await open("stoch")];
  return { core, time, stoch, ...(find("dro") && { dro: await open("dro") }) };
}
