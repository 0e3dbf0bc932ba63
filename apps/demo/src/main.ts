import { button, fill, heading, make, type Page } from "./dom";
import { galleryPage } from "./gallery/page";
import { questionOf } from "./gallery/questions";
import { acceptDrops } from "./incoming";
import { currentRoute, OWN } from "./route";

const main = document.querySelector("main") as HTMLElement;

const notice = (title: string, remedy: HTMLElement): Page => ({
  title,
  element: make("div", { class: "intro" }, heading(title), make("p", {}, remedy)),
});

/** Gives a function, so that a page whose code came too late is never made. */
async function loadPage(route: string): Promise<() => Page> {
  if (route === "") return galleryPage;
  if (route !== OWN && !questionOf(route))
    return () => notice("There is no such page", make("a", { href: "#/" }, "See all questions"));
  return import("./workbench/routes").then(
    ({ projectPage }) =>
      () =>
        projectPage(route),
    () => () =>
      notice(
        "This page could not be loaded",
        button("Try again", () => location.reload()),
      ),
  );
}

let shown: { page: Page; route: string } | undefined;
let galleryScroll = 0;

async function showRoute(): Promise<void> {
  const route = currentRoute();
  const open = await loadPage(route);
  if (route !== currentRoute()) return;
  const last = shown;
  if (last?.route === "") galleryScroll = scrollY;
  last?.page.close?.();
  shown = { page: open(), route };
  fill(main, shown.page.element);
  document.title = `${shown.page.title} · io`;
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a:not(.brand)")) {
    link.ariaCurrent = link.hash === `#/${route}` ? "page" : null;
  }
  if (!last) return;
  // Back in the gallery, the keyboard goes on from the question that was open.
  const card = [...main.querySelectorAll<HTMLAnchorElement>("a.card")].find(({ hash }) => hash === `#/${last.route}`);
  (card ?? main.querySelector("h1"))?.focus({ preventScroll: true });
  scrollTo(0, route === "" ? galleryScroll : 0);
}

history.scrollRestoration = "manual";
addEventListener("hashchange", showRoute);
acceptDrops();
void showRoute();
