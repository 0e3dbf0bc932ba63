import { button, fill, make } from "../dom";

/** A row of tabs over one panel. The arrow keys, Home and End move among them. */
export class Tabs {
  readonly element: HTMLElement;
  #names: readonly string[] = [];

  constructor(
    label: string,
    readonly panel: HTMLElement,
    readonly onPick: (name: string) => void,
  ) {
    this.element = make("div", { class: "tabs", role: "tablist", "aria-label": label });
    panel.role = "tabpanel";
    this.element.addEventListener("keydown", (event) => {
      const tabs = [...this.element.querySelectorAll("button")];
      const at = tabs.indexOf(event.target as HTMLButtonElement);
      const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      tabs.at(next)?.focus();
      tabs.at(next)?.click();
    });
  }

  show(names: readonly string[], picked: string, faulty?: string): void {
    if (names.length !== this.#names.length || names.some((name, at) => name !== this.#names[at])) {
      const attributes = { role: "tab", "aria-controls": this.panel.id };
      fill(this.element, ...names.map((name) => button(name, () => this.onPick(name), attributes)));
      this.#names = names;
    }
    for (const [at, tab] of [...this.element.querySelectorAll("button")].entries()) {
      tab.ariaSelected = String(names[at] === picked);
      tab.tabIndex = names[at] === picked ? 0 : -1;
      tab.classList.toggle("faulty", names[at] === faulty);
    }
    this.panel.ariaLabel = picked;
  }
}
