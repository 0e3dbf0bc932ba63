import { badInput, LIMITS } from "@io/core-lp/kit";
import { unzipSync } from "fflate";
import type { Incoming } from "../incoming";

const MOST_FILES = 2000;

/** A path that stays inside its folder, whatever an archive calls it. */
const stepsOf = (path: string): string[] => path.split(/[\\/]/).filter((step) => !/^\.{0,2}$/.test(step));

const isClutter = (path: string): boolean => /(^|\/)(__MACOSX\/|\.DS_Store$|\._)|\/$/.test(path);

/** Reads the visitor's files, with the contents of a zip in its place, and without a folder that holds them all. */
export async function unpack(incoming: readonly Incoming[]): Promise<Map<string, Uint8Array>> {
  let [room, places] = [LIMITS.fileBytes, MOST_FILES];
  function admit(file: string, size: number): true {
    room -= size;
    if (room >= 0 && --places >= 0) return true;
    const limit = `${MOST_FILES} files and ${LIMITS.fileBytes / 2 ** 20} MiB`;
    throw badInput(`this page takes at most ${limit} at once; give fewer, or use the command line`, { file });
  }
  function unzip(file: string, bytes: Uint8Array): [string, Uint8Array][] {
    try {
      return Object.entries(
        unzipSync(bytes, { filter: ({ name, originalSize }) => !isClutter(name) && admit(file, originalSize) }),
      );
    } catch (error) {
      throw room < 0 || places < 0
        ? error
        : badInput("this zip cannot be read; unpack it and drop its files", { file });
    }
  }

  const found: [string, Uint8Array][] = [];
  for (const { path, file } of incoming) {
    admit(path, file.size);
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (/\.zip$/i.test(path)) found.push(...unzip(path, bytes));
    else found.push([path, bytes]);
  }
  if (found.length === 0) throw badInput("there are no files in what you gave");
  let paths = found.map(([path]) => stepsOf(path));
  while (paths.every((steps) => steps.length > 1 && steps[0] === paths[0][0]))
    paths = paths.map((steps) => steps.slice(1));
  return new Map(paths.map((steps, at) => [steps.join("/"), found[at][1]]));
}
