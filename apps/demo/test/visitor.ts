import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { ROOT } from "./site";

// What a visitor does on the page.

export const exampleFiles = (kind) =>
  Object.fromEntries(
    readdirSync(join(ROOT, "examples", kind)).map((name) => [name, readFileSync(join(ROOT, "examples", kind, name))]),
  );

export const press = (page, name) => page.getByRole("button", { name }).click();

/** Waits for the answer to the files as they are, and gives its text or that of its fault. */
export async function outcome(page) {
  await page.locator(".status:not([data-state$=ing])").waitFor();
  return page.locator(".outcome:not([inert]) :is(.report, .fault)").innerText();
}

export async function download(page, name) {
  const [saved] = await Promise.all([page.waitForEvent("download"), press(page, `Download ${name}`)]);
  return { name: saved.suggestedFilename(), bytes: readFileSync(await saved.path()) };
}

export async function result(page) {
  await outcome(page);
  return JSON.parse((await download(page, "Result")).bytes);
}

/** Downloads the problem into a folder, unpacked. */
export async function saveProblem(page, folder) {
  const { name, bytes } = await download(page, "Problem");
  for (const [path, content] of Object.entries(name.endsWith(".zip") ? unzipSync(bytes) : { [name]: bytes })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** Does what hands files or edits to the page, and waits until the page has taken them or asks about them. */
async function handOver(page, act) {
  await page.evaluate(() => {
    globalThis.taken = new Promise((resolve) =>
      new MutationObserver(() => document.querySelector("[data-state=solving], dialog") && resolve()).observe(
        document.body,
        { subtree: true, childList: true },
      ),
    );
  });
  await act();
  await page.evaluate(() => globalThis.taken);
}

export const drop = (page, files) =>
  handOver(page, () =>
    page.evaluate(
      (list) => {
        const dataTransfer = new DataTransfer();
        for (const [name, bytes] of list) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        const target = document.querySelector(".cm-content") ?? document.body;
        target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]),
    ),
  );

export const dropFolder = (page, folder) =>
  handOver(page, async () => {
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"])
      await session.send("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
  });

export const choose = (page, buttonName, files) =>
  handOver(page, async () => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, buttonName)]);
    await chooser.setFiles(
      Object.entries(files).map(([name, content]) => ({ name, mimeType: "", buffer: Buffer.from(content) })),
    );
  });

export async function type(page, text) {
  await outcome(page);
  await page.getByRole("textbox").click();
  await page.keyboard.press("ControlOrMeta+a");
  await handOver(page, () => page.keyboard.insertText(text));
}

export async function copy(page, way) {
  await page.getByRole("tab", { name: way }).click();
  await press(page, "Copy");
  await page.getByText("Copied.").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}
