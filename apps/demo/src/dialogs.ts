import { button, make } from "./dom";

/** Shows a message until one of its choices is made. Escape makes the first, which has the focus. */
function choose(title: string, message: string, choices: readonly string[]): Promise<string> {
  const dialog: HTMLDialogElement = make(
    "dialog",
    { role: "alertdialog", "aria-labelledby": "dialog-title", "aria-describedby": "dialog-message" },
    make("h2", { id: "dialog-title" }, title),
    make("p", { id: "dialog-message" }, message),
    make("div", { class: "actions" }, ...choices.map((choice) => button(choice, () => dialog.close(choice)))),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue || choices[0]);
    }),
  );
}

export const tell = (title: string, error: unknown): Promise<string> =>
  choose(title, error instanceof Error ? error.message : String(error), ["Close"]);

/** Whether the edits to these files may go. Without any, nothing is asked. */
export async function mayDiscard(edited: Iterable<string>): Promise<boolean> {
  const names = [...edited].join(", ");
  if (names === "") return true;
  const message = `You have changed ${names}, and not downloaded the problem since.`;
  return (await choose("Discard your edits?", message, ["Keep my edits", "Discard them"])) === "Discard them";
}
