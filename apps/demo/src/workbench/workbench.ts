import type { ErrorRecord } from "@io/core-lp/kit";
import { button, heading, make, type Page } from "../dom";
import type { Question } from "../gallery/question";
import { chooseFiles } from "../incoming";
import { lineOfKey } from "../project/find-key";
import { mendPath, missingFile } from "../project/paths";
import type { Project } from "../project/project";
import type { News } from "../solving/messages";
import { Solver } from "../solving/solver";
import { AnswerPane } from "./answer-pane";
import { FilesPane } from "./files-pane";
import { Slider } from "./slider";
import { TakeAwayPane } from "./take-away-pane";

/** How long the visitor must pause before a solve starts. */
const PAUSE_MS = { typing: 400, sliding: 40 };

/** It outlives the pages, so that the engine stays loaded. */
const solver = new Solver();

/** A project beside its answer. Every change of the one withdraws the other, until it is solved again. */
export class Workbench implements Page {
  readonly title: string;
  readonly element: HTMLElement;
  readonly #answer: AnswerPane;
  readonly #files: FilesPane;
  readonly #slider: Slider;
  readonly #takeAway: TakeAwayPane;
  /** A path that was just typed is taken at its word, and no file moves to meet it. */
  #isTyped = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly project: Project,
    example: Question | undefined,
    startOver: () => void,
  ) {
    this.title = example?.question ?? "Your own problem";
    this.#answer = new AnswerPane({ solve: () => this.#changed(), cancel: () => this.#cancel() });
    this.#files = new FilesPane(project, (isTyped) => {
      this.#isTyped = isTyped;
      this.#changed(isTyped ? PAUSE_MS.typing : 0);
    });
    this.#slider = new Slider(project, example, (file) => {
      if (!example) project.unsaved.add(file);
      this.#files.show(file);
      this.#changed(PAUSE_MS.sliding);
    });
    this.#takeAway = new TakeAwayPane(project);
    const tools = [button("Add files", () => chooseFiles({})), button(example ? "Reset" : "Clear", startOver)];
    this.element = make(
      "div",
      { class: "workbench" },
      make(
        "div",
        { class: "intro" },
        heading(this.title),
        make("p", {}, example?.story ?? "Your files stay on this device. Drop more of them anywhere on the page."),
        button("Edit the problem ↓", () => this.#files.reveal(), { class: "skip" }),
      ),
      make(
        "section",
        { class: "answer", "aria-label": "The answer" },
        make("div", { class: "controls" }, this.#slider.element, this.#answer.status),
        this.#answer.element,
      ),
      make(
        "div",
        { class: "side" },
        make(
          "section",
          { class: "panel" },
          make("header", { class: "tools" }, make("h2", {}, "The problem"), ...tools),
          this.#files.element,
        ),
        this.#takeAway.element,
      ),
    );
    this.#changed();
  }

  add(files: ReadonlyMap<string, Uint8Array>): void {
    for (const [path, bytes] of files) {
      this.project.unsaved.delete(path);
      this.project.files.set(path, bytes);
    }
    this.#isTyped = false;
    this.#files.show([...files.keys()][0]);
    this.#changed();
  }

  close(): void {
    clearTimeout(this.#timer);
    solver.forget();
    this.#answer.close();
    this.#files.close();
  }

  #changed(pause = 0): void {
    solver.forget();
    this.#answer.begin();
    this.#takeAway.offer(undefined);
    this.#files.mark(undefined);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#slider.refresh();
      this.#takeAway.refresh();
      solver.solve({ entry: this.project.entry, files: new Map(this.project.files) }, (news) => this.#hear(news));
    }, pause);
  }

  #cancel(): void {
    if (this.#timer === undefined) solver.cancel();
    else this.#answer.finish(undefined);
    clearTimeout(this.#timer);
  }

  #hear(news: News): void {
    if (news.type === "read") this.#files.describe(news.records);
    else if (news.type === "progress") this.#answer.advance(news.progress);
    else if (news.type === "checking") this.#answer.check(news.report);
    else if (news.type === "fault") this.#fail(news.error);
    else {
      this.#answer.finish(news.report);
      this.#takeAway.offer(news.report);
    }
  }

  #fail(error: ErrorRecord): void {
    const { project } = this;
    const mending = this.#isTyped ? undefined : mendPath(project, error);
    if (mending !== undefined) {
      this.#files.announce(mending);
      this.#changed();
      return;
    }
    const missing = missingFile(project, error);
    const { file: named, key } = error.place;
    const file = missing === undefined ? named : project.entry;
    const text = file === project.entry ? project.text(file) : undefined;
    const ownLine = missing === undefined ? error.place.line : undefined;
    const line = ownLine ?? (text === undefined ? undefined : lineOfKey(text, key, error.reason));
    const fault = { ...error, place: { file, line, key }, missing };
    this.#files.mark(fault);
    this.#answer.fail(fault, () => this.#files.reveal());
  }
}
