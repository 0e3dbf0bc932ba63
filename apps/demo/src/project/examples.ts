import { Project } from "./project";

const TEXTS = import.meta.glob<string>("../../../../examples/*/*/*", { query: "?raw", import: "default", eager: true });

/** A fresh copy of a kind's example. */
export function exampleOf(kind: string): Project {
  const project = new Project("problem.json", new Map());
  for (const [path, text] of Object.entries(TEXTS)) {
    const [, name] = path.split(`/examples/${kind}/`);
    if (name) project.write(name, text);
  }
  return project;
}
