import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import { badInput, isIoError } from "@io/core-lp/kit";
import type { Source } from "../bytes/source";
import { readSource } from "./read-source";

/** The shorter of a file's absolute path and its path from the working directory. */
export function locate(file: string, directory: string, exists: (path: string) => boolean = existsSync): string {
  let absolute = resolve(directory, file);
  // A problem written on Windows may have backslashes in its paths.
  const portable = resolve(directory, file.replaceAll("\\", "/"));
  if (portable !== absolute && !exists(absolute) && exists(portable)) absolute = portable;
  const near = relative(process.cwd(), absolute);
  return near !== "" && near.length < absolute.length ? near : absolute;
}

export const underKey = <Data>(reading: Promise<Data>, key: string): Promise<Data> =>
  reading.catch((error) => {
    throw isIoError(error) ? badInput(error.reason, { ...error.place, key }) : error;
  });

export const openFile = (file: string, directory: string, key: string): Promise<Source> =>
  underKey(readSource(locate(file, directory)), key);
