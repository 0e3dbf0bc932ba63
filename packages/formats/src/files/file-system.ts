import { badInput, type IoError, LIMITS, nearestClause } from "@io/core-lp/kit";
import type { Source } from "../bytes/source";

/** Where a problem's paths lead: to a disk, or to files held in memory. */
export interface FileSystem {
  /** Where a path leads from a folder, in the form in which messages show it. */
  resolve(folder: string, path: string): string;
  join(folder: string, name: string): string;
  dirname(path: string): string;
  basename(path: string): string;
  exists(path: string): boolean;
  isFile(path: string): boolean;
  /** Empty if there is no such folder. */
  namesIn(folder: string): string[];
  /** Refuses a file that is missing, unreadable, empty or past the limit on size. */
  read(path: string): Promise<Source>;
}

export const tooLarge = (file: string): IoError =>
  badInput(`the size of a file is limited to ${LIMITS.fileBytes / 2 ** 20} MiB; use a smaller one`, { file });

export const noSuchFile = (file: string, name: string, neighbors: readonly string[]): IoError =>
  badInput(`there is no such file; check the path${nearestClause(name, neighbors)}`, { file });

export function toSource(name: string, bytes: Uint8Array): Source {
  if (bytes.length === 0) throw badInput("the file is empty; check that it was saved in full", { file: name });
  if (bytes.length > LIMITS.fileBytes) throw tooLarge(name);
  return { name, bytes };
}
