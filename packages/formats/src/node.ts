export type { LoadOptions } from "./files/load-files";
export { findAux, loadFiles } from "./node/disk";
export { readSource } from "./node/read-source";
export { checkWritable, writeAtomically } from "./node/write-file";
export type { FileAware, FileRecord } from "./problem/file-aware";
