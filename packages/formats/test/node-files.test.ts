import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { open, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkWritable, readSource, writeAtomically } from "@io/formats/node";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";

const onWindows = process.platform === "win32";
const NEW = Buffer.from("new");

let directory = "";
const at = (name) => join(directory, name);
beforeEach(() => {
  directory = fs.mkdtempSync(join(tmpdir(), "io-files-"));
  fs.writeFileSync(at("old.json"), "old");
});
afterEach(() => {
  vi.restoreAllMocks();
  fs.rmSync(directory, { recursive: true });
});

describe("readSource", () => {
  it("refuses a missing file, a folder, an empty file and one that is too large", async () => {
    await expect(readSource(at("odl.json"))).rejects.toThrow(/odl.json: there is no such file.*"old.json"/);
    await expect(readSource(directory)).rejects.toThrow("folder");
    fs.truncateSync(at("old.json"), 0);
    await expect(readSource(at("old.json"))).rejects.toThrow("empty");
    fs.truncateSync(at("old.json"), 2 ** 28 + 1);
    await expect(readSource(at("old.json"))).rejects.toThrow(/size.*256 MiB/);
  });

  it.skipIf(onWindows)("reads a pipe, and counts its size while reading", async () => {
    execFileSync("mkfifo", [at("pipe")]);
    const [source] = await Promise.all([readSource(at("pipe")), writeFile(at("pipe"), NEW)]);
    expect(source.bytes).toEqual(NEW);
    await expect(readSource("/dev/zero")).rejects.toThrow("size");
  });
});

describe("writing a file", () => {
  it("checks a path without leaving anything behind", async () => {
    await checkWritable(at("new.json"));
    await checkWritable(at("old.json"));
    expect(fs.readdirSync(directory)).toEqual(["old.json"]);
    for (const path of [at("no/new.json"), at("old.json/new.json"), directory]) {
      await expect(checkWritable(path)).rejects.toMatchObject({ code: "bad-input", place: { file: path } });
    }
  });

  it.skipIf(onWindows)("keeps the mode, and follows links, also to a file not yet there", async () => {
    fs.chmodSync(at("old.json"), 0o660);
    for (const name of ["old.json", "new.json"]) {
      fs.symlinkSync(name, at(`to-${name}`));
      await writeAtomically(at(`to-${name}`), NEW);
      expect(fs.lstatSync(at(`to-${name}`)).isSymbolicLink()).toBe(true);
      expect(fs.readFileSync(at(name), "utf8")).toBe("new");
    }
    expect(fs.statSync(at("old.json")).mode & 0o777).toBe(0o660);
  });

  it("leaves the old file whole when writing fails", async () => {
    const handle = await open(at("old.json"));
    vi.spyOn(Object.getPrototypeOf(handle), "sync").mockRejectedValue(Object.assign(new Error(), { code: "ENOSPC" }));
    await handle.close();
    await expect(writeAtomically(at("old.json"), NEW)).rejects.toMatchObject({
      name: "Error",
      message: expect.stringMatching(/old.json: .*disk is full/),
    });
    expect(fs.readdirSync(directory)).toEqual(["old.json"]);
    expect(fs.readFileSync(at("old.json"), "utf8")).toBe("old");
  });
});
