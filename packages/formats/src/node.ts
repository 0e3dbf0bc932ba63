export { findAux } from "./node/find-mibs";
export { type LoadOptions, loadFiles } from "./node/load-files";
export { readSource } from "./node/read-source";
export { checkWritable, writeAtomically } from "./node/write-file";
export type { FileAware, FileRecord } from "./problem/file-aware";
