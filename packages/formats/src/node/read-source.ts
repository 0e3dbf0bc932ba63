import { createReadStream } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { badInput, type IoError, isIoError, LIMITS, nearestClause } from "@io/core-lp/kit";
import type { Source } from "../bytes/source";
import { causeOf, errorCode } from "./system-errors";

const tooLarge = (file: string): IoError =>
  badInput(`the size of a file is limited to ${LIMITS.fileBytes / 2 ** 20} MiB; use a smaller one`, { file });

/** A pipe has no size, so its bytes are counted as they come. */
async function readPipe(path: string, isSocket: boolean): Promise<Uint8Array> {
  // Standard input that another program supplies is often a socket, which cannot be opened by its path.
  const inherited = isSocket && path === "/dev/stdin" ? { fd: 0, autoClose: false } : {};
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of createReadStream(path, { ...inherited, highWaterMark: 1 << 20 })) {
    size += chunk.length;
    if (size > LIMITS.fileBytes) throw tooLarge(path);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readBytes(path: string): Promise<Uint8Array> {
  const status = await stat(path);
  if (status.isDirectory()) throw badInput("this is a folder; give the path of a file", { file: path });
  if (status.size > LIMITS.fileBytes) throw tooLarge(path);
  return status.isFile() ? readFile(path) : readPipe(path, status.isSocket());
}

async function unreadable(path: string, error: unknown): Promise<IoError> {
  if (errorCode(error) !== "ENOENT") return badInput(`the file cannot be read: ${causeOf(error)}`, { file: path });
  const neighbors = await readdir(dirname(path)).catch(() => []);
  return badInput(`there is no such file; check the path${nearestClause(basename(path), neighbors)}`, { file: path });
}

/** Reads a file or a pipe. One that is missing, unreadable, empty or past the limit on size is refused. */
export async function readSource(path: string): Promise<Source> {
  const bytes = await readBytes(path).catch(async (error) => {
    throw isIoError(error) ? error : await unreadable(path, error);
  });
  if (bytes.length === 0) throw badInput("the file is empty; check that it was saved in full", { file: path });
  return { name: path, bytes };
}
