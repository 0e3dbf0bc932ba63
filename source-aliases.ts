import { fileURLToPath } from "node:url";

const packages = fileURLToPath(new URL("./packages", import.meta.url));

/** The tests and the demo import a package by its public name and get its source. */
export const SOURCE_ALIASES = [
  { find: /^@io\/([a-z-]+)$/, replacement: `${packages}/$1/src/index.ts` },
  { find: /^@io\/([a-z-]+)\/([a-z]+)$/, replacement: `${packages}/$1/src/$2.ts` },
];
