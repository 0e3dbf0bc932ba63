import type { Progress } from "@io/core-lp";
import { renderProgress } from "@io/report";
import type { Report } from "@io/report/html";
import { button, fill, make } from "../dom";
import { drawFault, type Fault } from "./fault";
import { foldKeeper } from "./folds";

/** An old answer fades, but stays this long, so that a quick solve does not make the page jump. */
const FADED_MS = 700;
/** An answer waits this long for its checks before it is shown without them. */
const CHECKS_MS = 300;
const TICK_MS = 100;

const loadCharts = (): Promise<typeof import("@io/report/html")> => import("@io/report/html");

type State = "solving" | "checking" | "solved" | "stopped" | "failed";

/** The state of the solve, and its report or its fault. */
export class AnswerPane {
  readonly element = make("div", { class: "outcome" });
  readonly status: HTMLElement;
  readonly #words = make("span", { role: "status" });
  readonly #figures = make("span", { class: "figures" });
  readonly #button: HTMLButtonElement;
  readonly #resizing = new ResizeObserver(() => this.#width !== this.element.clientWidth && this.#draw());
  readonly #keepFolds = foldKeeper();
  #isBusy = false;
  #report: Report | undefined;
  #width = 0;
  #progress: Omit<Progress, "result" | "seconds"> | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #ticker: ReturnType<typeof setInterval> | undefined;

  constructor(actions: { solve(): void; cancel(): void }) {
    this.#button = button("", () => {
      if (!this.#isBusy) return actions.solve();
      clearInterval(this.#ticker);
      fill(this.#words, "Stopping…");
      actions.cancel();
    });
    this.status = make("div", { class: "status" }, this.#words, this.#figures, this.#button);
    this.#resizing.observe(this.element);
    // The charts' code comes while the solve runs. If it fails to, drawing says so.
    loadCharts().catch(() => {});
  }

  begin(): void {
    this.#enter("solving", "Solving…", "Cancel");
    this.#report = this.#progress = undefined;
    this.element.inert = true;
    // It keeps the old answer's height, and so the visitor's place on the page.
    const style = `min-height: ${this.element.clientHeight}px`;
    const wait = (): void => this.#put(make("p", { class: "empty", style }, "The answer will appear here."));
    if (this.element.querySelector(".report")) this.#timer = setTimeout(wait, FADED_MS);
    else wait();
    const began = performance.now();
    this.#ticker = setInterval(() => {
      const seconds = (performance.now() - began) / 1000;
      if (this.#progress && seconds >= 1) fill(this.#figures, renderProgress({ ...this.#progress, seconds }));
    }, TICK_MS);
  }

  advance(progress: Omit<Progress, "result">): void {
    this.#progress = progress;
  }

  check(report: Report): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#enter("checking", "Checking the answer…", "Skip the checks");
      this.#report = report;
      void this.#draw();
    }, CHECKS_MS);
  }

  /** Without a report, the solve was cancelled before it began. */
  finish(report: Report | undefined): void {
    const isWhole = report?.result.stats.stopReason === "finished";
    this.#enter(isWhole ? "solved" : "stopped", isWhole ? "Finished." : "Stopped early.", "Solve again");
    this.#report = report;
    if (report) {
      this.#words.append(make("span", { class: "unseen" }, ` ${report.view.headline}`));
      void this.#draw();
    } else this.#put(make("p", { class: "empty" }, "The solve was cancelled before it had an answer."));
  }

  fail(fault: Fault, reveal: () => void): void {
    this.#enter("failed", "Not solved.", "Solve again");
    this.#report = undefined;
    this.#put(drawFault(fault, reveal));
  }

  close(): void {
    this.#enter("stopped", "", "");
    this.#resizing.disconnect();
  }

  #enter(state: State, words: string, action: string): void {
    clearTimeout(this.#timer);
    clearInterval(this.#ticker);
    this.#isBusy = state === "solving" || state === "checking";
    this.status.dataset.state = state;
    if (this.#words.textContent !== words) fill(this.#words, words);
    fill(this.#figures);
    fill(this.#button, action);
  }

  #put(content: HTMLElement): void {
    // On a phone the editor lies below, and must not move while it is typed in.
    const typedIn = document.querySelector(".cm-focused");
    const top = (): number => typedIn?.getBoundingClientRect().top ?? 0;
    const before = top();
    fill(this.element, content).inert = false;
    scrollBy(0, top() - before);
  }

  async #draw(): Promise<void> {
    const report = this.#report;
    if (!report) return;
    try {
      const { drawReport } = await loadCharts();
      if (report !== this.#report) return;
      this.#width = this.element.clientWidth;
      const article = drawReport(report, { document, width: this.#width });
      // The question is the page's first heading, so the report's stand one level lower.
      for (const title of article.querySelectorAll("h1, h2, h3"))
        title.ariaLevel = String(Number(title.tagName[1]) + 1);
      this.#keepFolds(article);
      this.#put(article);
    } catch (error) {
      if (report === this.#report)
        this.#put(make("p", { class: "empty" }, `${report.view.headline} The report could not be drawn: ${error}`));
    }
  }
}
