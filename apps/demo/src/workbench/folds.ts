/** Gives a function that opens and folds a new report's tables as the visitor did in the reports before. */
export function foldKeeper(): (report: HTMLElement) => void {
  const chosen = new Map<string | undefined, boolean>();
  return (report) => {
    for (const table of report.querySelectorAll<HTMLDetailsElement>("details.table")) {
      const title = table.querySelector("h3")?.textContent;
      table.open = chosen.get(title) ?? table.open;
      table.querySelector("summary")?.addEventListener("click", () => chosen.set(title, !table.open));
    }
  };
}
