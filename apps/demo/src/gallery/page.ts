import { button, heading, make, type Page } from "../dom";
import { chooseFiles } from "../incoming";
import type { Group, Question } from "./question";
import { GROUPS, QUESTIONS } from "./questions";

const SVG = "http://www.w3.org/2000/svg";

/** A feasible set with its whole points, and the cone of the costs under which one corner is the best. */
const EMBLEM: Group["sketch"] = [
  `M10 68V36l24-16 36 8 16 40z${[20, 30, 40, 50, 60, 70].flatMap((x) => [38, 48, 58].map((y) => `M${x} ${y}h.2`)).join("")}`,
  "M75.4 3.6L70 28l32.5-13M70 28L91 7m-5 .8l5-.8-.8 5M68 28a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
];

function drawSketch(paths: Group["sketch"]): SVGElement {
  const picture = document.createElementNS(SVG, "svg");
  picture.setAttribute("viewBox", "0 0 120 72");
  picture.setAttribute("class", "sketch");
  picture.setAttribute("aria-hidden", "true");
  for (const path of paths) picture.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", path);
  return picture;
}

const drawCard = ({ kind, question, story }: Question): HTMLElement =>
  make(
    "li",
    {},
    make(
      "a",
      { class: "card", href: `#/${kind}` },
      make("h3", {}, question),
      make("p", {}, story),
      make("code", {}, kind),
    ),
  );

const drawGroup = ({ title, lead, sketch, questions }: Group): HTMLElement =>
  make(
    "section",
    { class: "group" },
    make("header", {}, drawSketch(sketch), make("h2", {}, title), make("p", {}, lead)),
    make("ul", {}, ...questions.map(drawCard)),
  );

export function galleryPage(): Page {
  const lead = `Pick one of ${QUESTIONS.length} questions and see its example solved, checked and drawn. Then move a slider, edit the problem, or drop in your own files. It all runs in your browser.`;
  const hero = make(
    "div",
    { class: "hero" },
    heading("The questions that come after the optimum"),
    make("p", {}, lead),
    drawSketch(EMBLEM),
    make(
      "div",
      { class: "actions" },
      make("a", { class: "button primary", href: "#/facility-location/covering-upgrade" }, "Try an example"),
      button("Open your own files", chooseFiles),
    ),
  );
  return { title: "Questions", element: make("div", {}, hero, ...GROUPS.map(drawGroup)) };
}
