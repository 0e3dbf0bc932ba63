import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { gunzipIfNeeded } from "../src/bytes/gzip";
import { decodeText } from "../src/bytes/text";

const TEXT = "Zürich,€5\r\n“Köln”,7\n";
const decode = (bytes) => decodeText({ name: "a.csv", bytes });
const wide = (text) => Buffer.from(text, "utf16le");

describe("text", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16", wide(TEXT)],
    ["UTF-16", wide(`\ufeff${TEXT}`)],
    ["UTF-16", wide(TEXT).swap16()],
    ["UTF-16", wide(`\ufeff${TEXT}`).swap16()],
  ])("reads %s (%#)", (description, bytes) => {
    expect(decode(bytes)).toEqual({ data: TEXT, description, warnings: [] });
  });

  it("falls back to Windows-1252, with a warning", () => {
    const { data, warnings } = decode(Buffer.from("Z\xfcrich,\x805\r\n\x93K\xf6ln\x94,7\n", "latin1"));
    expect(data).toBe(TEXT);
    expect(warnings).toEqual([expect.stringMatching(/a\.csv.*Windows-1252/)]);
  });

  it.each(["", " \r\n", "\ufeff"])("refuses %j as empty", (text) => {
    expect(() => decode(Buffer.from(text))).toThrow(/a\.csv.*empty/);
  });

  it("refuses binary data", () => {
    expect(() => decode(Uint8Array.from({ length: 999 }, (_, index) => (index * 37) % 256))).toThrow(/binary/);
  });
});

describe("gzip", () => {
  const unpack = (bytes) => gunzipIfNeeded({ name: "a.gz", bytes });
  const packed = gzipSync(TEXT.repeat(50));

  it("unpacks gzip and passes anything else", async () => {
    expect(decode((await unpack(packed)).bytes).data).toBe(TEXT.repeat(50));
    expect((await unpack(Buffer.from(TEXT))).bytes).toEqual(Buffer.from(TEXT));
  });

  it("refuses a file cut at any length, or with a wrong checksum", async () => {
    for (let size = 2; size < packed.length; size++) {
      await expect(unpack(packed.subarray(0, size))).rejects.toThrow(/a\.gz.*truncated/);
    }
    await expect(unpack(packed.map((byte, index) => (index === packed.length - 6 ? ~byte : byte)))).rejects.toThrow(
      /damaged/,
    );
  });

  it("stops unpacking at the limit", async () => {
    const member = gzipSync(Buffer.alloc(2 ** 20));
    await expect(unpack(Buffer.concat(Array(1000).fill(member)))).rejects.toThrow(/decompressed.*256 MiB/);
  });
});
