import { shellWord } from "@io/core-lp/kit";
import { Zip, ZipDeflate } from "fflate";
import type { Project } from "./project";

/** A longer problem is read from its file. */
const MOST_INLINE_CHARACTERS = 2500;

/** A browser may rename a download with an unusual name, and the command would then miss it. */
export const needsZip = ({ entry, files }: Project): boolean => files.size > 1 || !/^\w[\w.-]*$/.test(entry);

export function zipOf({ files }: Project): Blob {
  const parts: BlobPart[] = [];
  const zip = new Zip((error, part) => {
    if (error) throw error;
    parts.push(part as Uint8Array<ArrayBuffer>);
  });
  for (const [path, bytes] of files) {
    const member = new ZipDeflate(path);
    zip.add(member);
    member.push(bytes, true);
  }
  zip.end();
  return new Blob(parts);
}

export const commandFor = ({ entry }: Project): string =>
  `io solve ${shellWord(entry.startsWith("-") ? `./${entry}` : entry)} --verify`;

/** The problem's text, if it is short and means the same in a program, where the key `__proto__` would not. */
function asLiteral(text = ""): string | undefined {
  if (text.length > MOST_INLINE_CHARACTERS) return undefined;
  try {
    return JSON.stringify(JSON.parse(text)).includes('"__proto__"') ? undefined : text.trim();
  } catch {
    return undefined;
  }
}

/** A program that solves and checks the problem, in the folder of its files. */
export function snippetFor(project: Project, kind: string): string {
  const { entry } = project;
  const name = kind.replace(/[/-](.)/g, (_, letter: string) => letter.toUpperCase());
  const literal = asLiteral(project.text(entry));
  const folder = entry.slice(0, entry.lastIndexOf("/") + 1);
  const options = folder === "" ? "" : `, { directory: ${JSON.stringify(folder)} }`;
  return [
    ...(literal ? [] : ['import { readProblem } from "@io/formats";']),
    `import { loadFiles${literal ? "" : ", readSource"} } from "@io/formats/node";`,
    `import { ${name} } from "@io/${kind.split("/")[0]}";`,
    "",
    ...(literal ? [] : [`const { data } = await readProblem(await readSource(${JSON.stringify(entry)}));`]),
    `const problem = await loadFiles(${name}, ${literal ?? "data"}${options});`,
    `const result = await ${name}.solve(problem);`,
    `const verdict = await ${name}.verify(problem, result);`,
    "console.log(result.status, result.objective, verdict.ok);",
  ].join("\n");
}
