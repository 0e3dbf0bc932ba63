import type { Report } from "@io/report/html";
import { tell } from "../dialogs";
import { button, fill, make } from "../dom";
import { questionOf } from "../gallery/questions";
import type { Project } from "../project/project";
import { kindOf } from "../project/setting";
import { commandFor, needsZip, snippetFor, zipOf } from "../project/take-away";
import { Tabs } from "./tabs";

const WAYS = ["Command", "TypeScript"];
/** How long a download has to begin. */
const DOWNLOAD_MS = 60_000;

function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/** The downloads, and the command and program that give the same answer from the downloaded problem. */
export class TakeAwayPane {
  readonly element: HTMLElement;
  readonly #code = make("pre", { id: "code", tabindex: 0 });
  readonly #tabs = new Tabs("Ways to run it", this.#code, (way) => this.refresh(way));
  readonly #hint = make("span", { role: "status" });
  readonly #problem = button("", () => this.#saveProblem());
  readonly #answers = [
    this.#download("Report", "report.html", async (report) => (await import("@io/report/html")).renderHtml(report)),
    this.#download("Result", "result.json", async ({ result }) => `${JSON.stringify(result, null, 2)}\n`),
  ];
  #way = WAYS[0];
  #report: Report | undefined;

  constructor(readonly project: Project) {
    this.element = make(
      "section",
      { class: "panel" },
      make("header", { class: "tools" }, make("h2", {}, "Take it with you")),
      make(
        "div",
        { class: "actions downloads", role: "group", "aria-label": "Downloads" },
        ...this.#answers,
        this.#problem,
      ),
      this.#tabs.element,
      this.#code,
      make(
        "div",
        { class: "caption" },
        this.#hint,
        button("Copy", () => this.#copy()),
      ),
    );
    this.refresh();
  }

  /** The answer to the files as they are now, if there is one. */
  offer(report: Report | undefined): void {
    this.#report = report;
    for (const download of this.#answers) download.disabled = !report;
    if (report) this.refresh();
  }

  refresh(way = this.#way): void {
    const { project } = this;
    this.#way = way;
    this.#tabs.show(WAYS, way);
    fill(this.#code, way === WAYS[0] ? commandFor(project) : this.#snippet());
    const isZip = needsZip(project);
    fill(this.#problem, "Problem", make("small", {}, isZip ? " .zip" : ` .${project.entry.split(".").at(-1)}`));
    fill(this.#hint, isZip ? "Run it where you unpack the problem." : "Run it where you save the problem.");
  }

  #snippet(): string {
    const kind = questionOf(this.#report?.result.problem ?? kindOf(this.project))?.kind;
    return kind ? snippetFor(this.project, kind) : "// The problem does not name its kind yet.";
  }

  #download(label: string, name: string, write: (report: Report) => Promise<string>): HTMLButtonElement {
    const download = button(label, async () => {
      try {
        if (this.#report) save(name, await write(this.#report));
      } catch (error) {
        await tell(`${name} could not be made`, error);
      }
    });
    download.append(make("small", {}, ` .${name.split(".")[1]}`));
    return download;
  }

  #saveProblem(): void {
    const { project } = this;
    if (needsZip(project)) save("problem.zip", zipOf(project));
    else save(project.entry, project.files.get(project.entry) as Uint8Array<ArrayBuffer>);
    project.unsaved.clear();
  }

  async #copy(): Promise<void> {
    this.refresh();
    try {
      await navigator.clipboard.writeText(this.#code.textContent);
      fill(this.#hint, "Copied.");
    } catch {
      getSelection()?.selectAllChildren(this.#code);
      fill(this.#hint, "The browser would not copy it. It is selected for you to copy.");
    }
  }
}
