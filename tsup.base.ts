import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Options } from "tsup";

const NOTICES = "third-party.txt";

/** The licence texts that come with one bundled file: its package's own, or those that a workspace package collected. */
function noticesFor(input: string): string[] {
  const home = /^(.*node_modules\/(?:@[^/]+\/)?[^/]+|.*\/dist)\//.exec(input)?.[1];
  if (!home || !existsSync(home)) return [];
  const files = readdirSync(home).filter((file) => file === NOTICES || /^(licen[cs]e|notice)/i.test(file));
  return files.map(
    (file) => `${file === NOTICES ? "" : `# ${basename(home)}\n\n`}${readFileSync(join(home, file), "utf8")}`,
  );
}

/** Writes the licences of the code that a build bundles beside it. */
export const collectNotices: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "collect-notices",
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      const texts = new Set(Object.keys(metafile?.inputs ?? {}).flatMap(noticesFor));
      mkdirSync("dist", { recursive: true });
      if (texts.size > 0) writeFileSync(join("dist", NOTICES), [...texts].join("\n"));
    });
  },
};

/** How every library is built: ES modules with declarations, and a chunk for whatever loads on demand. */
export const library: Options = {
  entry: ["src/index.ts"],
  format: "esm",
  target: "es2023",
  dts: true,
  clean: true,
  splitting: true,
  removeNodeProtocol: false,
  esbuildPlugins: [collectNotices],
};
