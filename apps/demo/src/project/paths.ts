import type { ErrorRecord } from "@io/core-lp/kit";
import { findKey } from "./find-key";
import { nameOf, type Project } from "./project";

const stemOf = (path: string): string => nameOf(path).replace(/(\.\w+)?(\.gz)?$/i, "");

/** The file that an error asks for, if the project lacks it. */
export const missingFile = (project: Project, { place: { file } }: ErrorRecord): string | undefined =>
  file !== undefined && !project.files.has(file) ? file : undefined;

/** The path of the project's file that one of this name would replace. */
export const namesake = (project: Project, path: string): string | undefined =>
  project.files.has(path) ? path : [...project.files.keys()].find((held) => nameOf(held) === path);

/** Whether the problem has a path with this file's name, or with the name that a family of SMPS or MibS files shares. */
export function isNamed(project: Project, path: string): boolean {
  const words = (project.text(project.entry) ?? "").split(/["'\n/\\]|: /).map((word) => word.trim());
  const isOfFamily = /\.(aux|mps|lp|core?|time?|sto(ch?)?|dro)(\.gz)?$/i.test(path);
  return words.some(
    (word) =>
      word === nameOf(path) ||
      (isOfFamily && stemOf(word) === stemOf(path) && (word !== stemOf(word) || words.includes("smps"))),
  );
}

/** Writes a file's path under a key, as seen from the problem file. Says whether the key was found. */
export function pointAt(project: Project, key: string, path: string): boolean {
  const text = project.text(project.entry) ?? "";
  const scalar = findKey(text, key).scalar ?? findKey(text, `${key}.file`).scalar;
  const up = "../".repeat(project.entry.split("/").length - 1);
  if (scalar) project.splice(project.entry, scalar, JSON.stringify(up + path));
  return scalar !== undefined;
}

/**
 * A browser gives files without their folders. So a file that is missing at its path, but is here by its name, moves to
 * that path. If the path leads out of the project, the problem is pointed at the file instead. Returns what was done.
 */
export function mendPath(project: Project, error: ErrorRecord): string | undefined {
  const missing = missingFile(project, error);
  if (missing === undefined || missing === nameOf(missing)) return undefined;
  const [name, { key = "" }] = [nameOf(missing), error.place];
  const isWanted = (path: string): boolean => path === name || (key === "smps" && stemOf(path) === stemOf(name));
  const held = [...project.files].filter(([path]) => path === nameOf(path) && path !== project.entry && isWanted(path));
  if (held.length === 0) return undefined;
  if (/^(\.\.|[a-z]:)?\//i.test(missing)) {
    return pointAt(project, key, name) ? `The key ${key} now names ${name}, in place of ${missing}.` : undefined;
  }
  for (const [path, bytes] of held) {
    const moved = missing.slice(0, -name.length) + path;
    if (project.unsaved.has(path)) project.unsaved.add(moved);
    project.remove(path);
    project.files.set(moved, bytes);
  }
  return `Your ${name} stands for ${missing}.`;
}
