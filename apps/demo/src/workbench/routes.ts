import { mayDiscard } from "../dialogs";
import { button, heading, make, type Page } from "../dom";
import { questionOf } from "../gallery/questions";
import { type Addition, chooseFiles, type Incoming } from "../incoming";
import { exampleOf } from "../project/examples";
import { blankProject, ImpliedProject, problemAmong, projectFrom } from "../project/from-files";
import { isNamed, placeFor } from "../project/paths";
import type { Project } from "../project/project";
import { unpack } from "../project/unpack";
import { currentRoute, goTo, OWN } from "../route";
import { Workbench } from "./workbench";

/** Each route keeps its project while the page is open. */
const projects = new Map<string, Project>();
let bench: Workbench | undefined;

addEventListener("beforeunload", (event) => {
  if ([...projects.values()].some(({ unsaved }) => unsaved.size > 0)) event.preventDefault();
});

/** Puts another project at a route, or none, unless that would cost edits that the visitor wants. */
async function replace(route: string, project: Project | undefined): Promise<void> {
  if (!(await mayDiscard(projects.get(route)?.unsaved ?? []))) return;
  if (project) projects.set(route, project);
  else projects.delete(route);
  goTo(route);
}

const USES = [
  [
    "A problem and its files",
    "JSON or YAML, with the tables and models that it names: CSV, xlsx, MPS, LP. A folder or a zip works too.",
  ],
  ["A model alone", "An MPS or LP file is solved as it is, gzipped or not."],
  ["A model and a solution", "Finds the costs under which that solution is the best."],
  ["A published instance", "SMPS files, a MibS model with its .aux file, or an OR-Library cap file."],
];

function emptyPage(): Page {
  const title = "Your own files";
  const element = make(
    "div",
    { class: "own" },
    make("div", { class: "intro" }, heading(title), make("p", {}, "They are read and solved on your device.")),
    make(
      "div",
      { class: "dropzone" },
      make("p", {}, "Drop files anywhere on this page"),
      button("Choose files", chooseFiles, { class: "primary" }),
    ),
    make("dl", {}, ...USES.map(([what, how]) => make("div", {}, make("dt", {}, what), make("dd", {}, how)))),
  );
  return { title, element };
}

export function projectPage(route: string): Page {
  const project = projects.get(route) ?? (route === OWN ? undefined : exampleOf(route));
  if (!project) return emptyPage();
  projects.set(route, project);
  bench = new Workbench(project, questionOf(route), () => replace(route, undefined));
  return bench;
}

/** A solution that follows its model, or a problem that follows its tables, makes one project with them. */
function completed(open: Project, files: ReadonlyMap<string, Uint8Array>): Project | undefined {
  if (!(open instanceof ImpliedProject) || open.unsaved.size > 0) return undefined;
  const earlier = new Map([...open.files].filter(([path]) => path !== open.entry));
  const whole = projectFrom(new Map([...earlier, ...files]));
  if (!(whole instanceof ImpliedProject)) return whole;
  return [earlier, files].every((part) => [...part.keys()].some((path) => isNamed(whole, path))) ? whole : undefined;
}

/** Files join the open project, unless they make one of their own that it has no use for. */
export async function receive(incoming: readonly Incoming[], addition?: Addition): Promise<void> {
  if (incoming.length === 0) return;
  const files = await unpack(incoming);
  const route = currentRoute();
  const open = projects.get(route);
  if (!open || !bench) return replace(OWN, projectFrom(files) ?? blankProject(files));

  const chosenFor = files.size === 1 ? addition?.missing : undefined;
  const placed = new Map([...files].map(([path, bytes]) => [placeFor(open, path, chosenFor), bytes]));
  const paths = [...placed.keys()];
  const belongs =
    problemAmong(files) === undefined
      ? addition !== undefined || paths.some((path) => open.files.has(path) || isNamed(open, path))
      : route === OWN && paths.every((path) => path === open.entry);
  const fresh = completed(open, chosenFor ? placed : files) ?? (belongs ? undefined : projectFrom(files));
  if (fresh) return replace(OWN, fresh);
  if (await mayDiscard(paths.filter((path) => open.unsaved.has(path)))) bench.add(placed);
}
