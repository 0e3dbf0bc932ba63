import { type FileSystem, noSuchFile, toSource } from "./file-system";

/** A path without `.`, doubled slashes, or a `..` that it can do without. */
function join(folder: string, name: string): string {
  const path = name.startsWith("/") ? name : `${folder}/${name}`;
  const steps: string[] = [];
  for (const step of path.split("/")) {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return `${path.startsWith("/") ? "/" : ""}${steps.join("/")}` || ".";
}

const dirname = (path: string): string => join(path, "..");
const basename = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** Files that are held in memory, by paths such as `problem.json` and `data/sites.csv`. */
export function memoryFiles(contents: ReadonlyMap<string, Uint8Array>): FileSystem {
  const isFile = (path: string): boolean => contents.has(path);
  const namesIn = (folder: string): string[] =>
    [...contents.keys()].filter((path) => dirname(path) === folder).map(basename);
  return {
    resolve: (folder, path) => join(folder, path.replaceAll("\\", "/")),
    join,
    dirname,
    basename,
    exists: isFile,
    isFile,
    namesIn,
    async read(path) {
      const bytes = contents.get(path);
      if (!bytes) throw noSuchFile(path, basename(path), namesIn(dirname(path)));
      return toSource(path, bytes);
    },
  };
}
