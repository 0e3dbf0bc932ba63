import { tell } from "./dialogs";
import { make } from "./dom";

/** A visitor's file, with its path inside a dropped folder. */
export interface Incoming {
  readonly path: string;
  readonly file: File;
}

const bare = (file: File): Incoming => ({ path: file.name, file });

async function filesUnder(entry: FileSystemEntry): Promise<Incoming[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath, file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Incoming[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found;
    for (const child of batch.filter(({ name }) => !name.startsWith("."))) found.push(...(await filesUnder(child)));
  }
}

async function droppedFiles({ items }: DataTransfer): Promise<Incoming[]> {
  const lists = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesUnder(entry);
    return file ? [bare(file)] : [];
  });
  return (await Promise.all(lists)).flat();
}

/** Files are meant for the open problem, and perhaps for a path at which it lacks one. */
export interface Addition {
  readonly missing?: string;
}

async function deliver(incoming: readonly Incoming[] | Promise<Incoming[]>, addition?: Addition): Promise<void> {
  try {
    const [files, { receive }] = await Promise.all([incoming, import("./workbench/routes")]);
    await receive(files, addition);
  } catch (error) {
    await tell("The files could not be opened", error);
  }
}

export function chooseFiles(addition?: Addition): void {
  const input = make("input", { type: "file", multiple: "" });
  input.addEventListener("change", () => deliver([...(input.files ?? [])].map(bare), addition));
  input.click();
}

/** Takes files that are dropped anywhere on the page, before the editor could paste them. */
export function acceptDrops(): void {
  const on = (type: "dragover" | "dragleave" | "drop", act: (transfer: DataTransfer) => unknown): void =>
    addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        document.body.classList.toggle("dropping", type === "dragover");
        act(event.dataTransfer);
      },
      { capture: true },
    );
  on("dragover", () => {});
  on("dragleave", () => {});
  on("drop", (transfer) => deliver(droppedFiles(transfer)));
}
