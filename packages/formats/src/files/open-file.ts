import { badInput, isIoError } from "@io/core-lp/kit";
import type { Source } from "../bytes/source";
import type { FileSystem } from "./file-system";

/** Where a problem's path leads. One that was written on Windows may have backslashes. */
export function locate(
  files: FileSystem,
  file: string,
  directory: string,
  exists: (path: string) => boolean = files.exists,
): string {
  const [given, portable] = [file, file.replaceAll("\\", "/")].map((path) => files.resolve(directory, path));
  return portable !== given && !exists(given) && exists(portable) ? portable : given;
}

export const underKey = <Data>(reading: Promise<Data>, key: string): Promise<Data> =>
  reading.catch((error) => {
    throw isIoError(error) ? badInput(error.reason, { ...error.place, key }) : error;
  });

export const openFile = (files: FileSystem, file: string, directory: string, key: string): Promise<Source> =>
  underKey(files.read(locate(files, file, directory)), key);
