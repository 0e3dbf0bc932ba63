import { badInput } from "@io/core-lp/kit";
import type { Reading, Source } from "./source";

/** How much of a file's start is examined to tell its encoding. */
const SAMPLE_SIZE = 4096;

/** Text has next to no control characters, while random bytes have one in ten. */
const MOST_CONTROL_SHARE = 0.05;
const MOST_STRAY_CONTROLS = 8;

/** The characters 0x80 to 0x9f of Windows-1252. Some versions of Node decode them as Latin-1's control codes. */
const WINDOWS_EXTRAS = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** Old DOS programs end a file with this character. */
const END_OF_FILE = "\u001a";

/**
 * Decodes UTF-8 or UTF-16, with or without a byte order mark, and anything else as Windows-1252, with a warning.
 * Refuses empty and binary files. Line ends stay as they are. The description is the encoding.
 */
export function decodeText({ name, bytes }: Source): Reading<string> {
  const wide = utf16Order(bytes);
  const unicode = decodeStrictly(bytes, wide ?? "utf-8");
  const decoded = unicode ?? (wide ? undefined : decodeWindows(bytes));
  if (decoded === undefined || looksBinary(decoded)) {
    throw badInput("the file holds binary data or damaged text; save it as plain text in UTF-8", { file: name });
  }
  const data = decoded.endsWith(END_OF_FILE) ? decoded.slice(0, -1) : decoded;
  if (!/\S/.test(data)) throw badInput("the file is empty; check that it was saved in full", { file: name });
  if (unicode !== undefined) return { data, description: wide ? "UTF-16" : "UTF-8", warnings: [] };
  const warning = `${name} is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.`;
  return { data, description: "Windows-1252", warnings: [warning] };
}

/** Without a mark, UTF-16 shows in the zero bytes of its digits, separators and line ends. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const size = Math.min(bytes.length, SAMPLE_SIZE);
  const zeros = [0, 0];
  for (let index = 0; index < size; index++) if (bytes[index] === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.abs(even - odd) < Math.max(2, size / 32)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeWindows(bytes: Uint8Array): string {
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return new TextDecoder("windows-1252")
    .decode(marked ? bytes.subarray(3) : bytes)
    .replace(/[\u0080-\u009f]/g, (character) => WINDOWS_EXTRAS[character.charCodeAt(0) - 0x80]);
}

function looksBinary(text: string): boolean {
  if (text.includes("\0")) return true;
  const size = Math.min(text.length, SAMPLE_SIZE);
  let controls = 0;
  for (let index = 0; index < size; index++) {
    const code = text.charCodeAt(index);
    // Tabs and line ends lie from 9 to 13, and 27 opens a terminal's color codes.
    if (code < 9 || (code > 13 && code < 32 && code !== 27)) controls++;
  }
  return controls > Math.max(MOST_STRAY_CONTROLS, size * MOST_CONTROL_SHARE);
}
