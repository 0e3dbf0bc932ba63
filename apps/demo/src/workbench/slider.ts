import { fill, make } from "../dom";
import type { Question, Setting } from "../gallery/question";
import { questionOf } from "../gallery/questions";
import type { Project } from "../project/project";
import { findDial, kindOf, rangeAround } from "../project/setting";

const show = (value: number, { isShare }: Setting): string =>
  value.toLocaleString("en", { style: isShare ? "percent" : "decimal", maximumSignificantDigits: 15 });

/** The kind's main setting. The files hold its value, and the slider only reads and rewrites them. */
export class Slider {
  readonly #label = make("label", { for: "setting" });
  readonly #value = make("span", { class: "value", "aria-hidden": "true" });
  readonly #input = make("input", { id: "setting", type: "range" });
  readonly element = make("div", { class: "slider" }, this.#label, this.#value, this.#input);
  #setting: Setting | undefined;
  #written: number | undefined;

  constructor(
    readonly project: Project,
    readonly example: Question | undefined,
    onMove: (file: string) => void,
  ) {
    this.#input.addEventListener("input", () => {
      const setting = this.#setting;
      const dial = setting && findDial(project, setting);
      if (!dial) return;
      this.#written = this.#input.valueAsNumber;
      dial.turnTo(this.#written);
      fill(this.#value, show(this.#written, setting));
      onMove(dial.file);
    });
    this.refresh();
  }

  /** Follows the files. Only the example has the example's units and range. */
  refresh(): void {
    const question = questionOf(kindOf(this.project)) ?? this.example;
    const isExample = question === this.example;
    const setting = question && (isExample || "key" in question.setting) ? question.setting : undefined;
    const dial = setting && findDial(this.project, setting);
    const isSame = setting === this.#setting && dial?.value === this.#written;
    this.#setting = setting;
    this.#written = dial?.value;
    this.element.hidden = !dial;
    if (!dial || isSame) return;
    const fits = isExample && dial.value >= setting.min && dial.value <= setting.max;
    const { min, max, step } = fits ? setting : rangeAround(dial.value, setting);
    Object.assign(this.#input, { min, max, step, value: dial.value });
    fill(this.#label, "key" in setting && !isExample ? setting.key : setting.label);
    fill(this.#value, show(dial.value, setting));
  }
}
