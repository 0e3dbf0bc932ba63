import { count } from "@io/core-lp/kit";
import type { FileRecord } from "@io/formats";
import { mayDiscard } from "../dialogs";
import { button, type Child, fill, make } from "../dom";
import { pointAt } from "../project/paths";
import type { Project } from "../project/project";
import { Editor } from "./editor";
import { type Fault, remarkOn } from "./fault";
import { Tabs } from "./tabs";

/** The project's files, each in the editor under its tab, with how it was read. */
export class FilesPane {
  readonly element: HTMLElement;
  readonly #editor: Editor;
  readonly #tabs: Tabs;
  readonly #sheet = make("div");
  readonly #unshown = make("p", { class: "empty" });
  readonly #caption = make("div", { class: "caption" });
  readonly #news = make("p", { class: "news", role: "status" });
  #path: string;
  #records: readonly FileRecord[] | undefined;
  #fault: Fault | undefined;

  constructor(
    readonly project: Project,
    readonly onChange: (isTyped: boolean) => void,
  ) {
    this.#path = project.entry;
    this.#editor = new Editor((path, text) => {
      project.write(path, text);
      project.unsaved.add(path);
      // The editor takes no new marks while it reports a change.
      queueMicrotask(() => onChange(true));
    });
    const panel = make("div", { id: "file" }, fill(this.#sheet, this.#editor.view.dom), this.#unshown, this.#caption);
    this.#tabs = new Tabs("Files", panel, (path) => this.show(path));
    this.element = make("div", {}, this.#tabs.element, panel, this.#news);
    this.show(project.entry);
  }

  /** Shows a file as the project has it now. */
  show(wanted: string): void {
    const { entry, files } = this.project;
    const path = files.has(wanted) ? wanted : entry;
    const text = this.project.text(path);
    this.#path = path;
    this.#sheet.hidden = text === undefined;
    this.#unshown.hidden = text !== undefined;
    if (text !== undefined) this.#editor.show(path, text);
    else {
      const size = count(files.get(path)?.length ?? 0, "byte");
      fill(
        this.#unshown,
        `This file of ${size} is not shown, since it is large or not plain text. To change it, drop a new one of the same name.`,
      );
    }
    this.#annotate();
  }

  describe(records: readonly FileRecord[]): void {
    this.#records = records;
    this.#annotate();
  }

  mark(fault: Fault | undefined): void {
    this.#fault = fault;
    if (!fault) this.#records = undefined;
    this.#annotate();
  }

  /** Tells of a change that the page made to the files. */
  announce(words: string): void {
    this.#news.append(`${words} `);
    this.show(this.#path);
  }

  /** Moves the cursor to the fault, or else to the start of the problem. */
  reveal(): void {
    const { file = this.project.entry, line = 1 } = this.#fault?.place ?? {};
    this.show(file);
    if (this.#unshown.hidden) this.#editor.goTo(line);
    else this.#tabs.element.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
  }

  close(): void {
    this.#editor.view.destroy();
  }

  #annotate(): void {
    const { entry, files } = this.project;
    const [path, fault] = [this.#path, this.#fault];
    this.#tabs.show([entry, ...[...files.keys()].filter((name) => name !== entry)], path, fault?.place.file);
    this.#editor.remark(
      fault?.place.file === path ? { line: fault.place.line ?? 1, words: remarkOn(fault) } : undefined,
    );
    fill(this.#caption, ...this.#captionOf(path));
  }

  #captionOf(path: string): Child[] {
    const records = this.#records;
    if (path === this.project.entry) return ["Edit it, and the answer follows."];
    const record = records?.find(({ file }) => file === path);
    if (record || !records) return [record && `Read as ${record.key}: ${record.description}`];
    const change = (act: () => unknown): void => {
      act();
      this.show(this.project.entry);
      this.#editor.view.focus();
      this.onChange(false);
    };
    const keys = new Set(records.map(({ key }) => key).filter((key) => key !== ""));
    const uses = [...keys].map((key) =>
      button(`Use as ${key}`, () =>
        change(() => pointAt(this.project, key, path) || this.announce(`Write ${path} under the key ${key}.`)),
      ),
    );
    const remove = button("Remove", async () => {
      if (await mayDiscard(this.project.unsaved.has(path) ? [path] : [])) change(() => this.project.remove(path));
    });
    return ["The problem does not use this file.", make("div", { class: "actions" }, ...uses, remove)];
  }
}
