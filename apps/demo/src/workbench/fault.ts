import { type ErrorRecord, fromErrorRecord } from "@io/core-lp/kit";
import { button, make } from "../dom";
import { chooseFiles } from "../incoming";

/** An error at its place in the project's files. */
export interface Fault extends ErrorRecord {
  /** The file that the problem names there, and the project lacks. */
  readonly missing?: string;
}

function titleOf({ code, missing, place }: Fault): string {
  if (missing !== undefined) return `The problem needs the file ${missing}`;
  if (place.key === "problem") return "Name the kind of problem, or add a problem file or a model";
  if (code === "bad-input") return "The problem has a mistake";
  return code === "unsupported" ? "This problem cannot be solved this way" : "The solve failed";
}

/** What the editor says under the line at fault. */
export const remarkOn = ({ missing, reason, place: { key } }: Fault): string =>
  [missing ?? key, reason].filter(Boolean).join(": ");

export function drawFault(fault: Fault, reveal: () => void): HTMLElement {
  const { missing, place } = fault;
  return make(
    "div",
    { class: "fault", role: "alert" },
    make("h2", {}, titleOf(fault)),
    make("p", {}, fromErrorRecord(fault).message),
    place.key === "problem" &&
      make(
        "p",
        {},
        "With tables alone, ",
        make("a", { href: "#/" }, "pick a question"),
        " and drop them on its example.",
      ),
    make(
      "div",
      { class: "actions" },
      missing !== undefined && button(`Add ${missing}`, () => chooseFiles({ missing }), { class: "primary" }),
      place.file !== undefined &&
        button(place.line === undefined ? "Show the file" : `Go to line ${place.line}`, reveal),
    ),
  );
}
