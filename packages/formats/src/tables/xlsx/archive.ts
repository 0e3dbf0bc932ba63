import { badInput, type IoError, LIMITS } from "@io/core-lp/kit";
import { Inflate } from "fflate";
import type { Source } from "../../bytes/source";

const END_RECORD = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;

/** In a field of four bytes, this says that the value stands in the entry's ZIP64 field. */
const SEE_ZIP64 = 0xffffffff;
const LONGEST_END = 22 + 0xffff;
const STORED = 0;

/** Deflate expands data at most a thousandfold, so one step unpacks to 64 MiB at most. */
const STEP = 1 << 16;

interface Entry {
  readonly method: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

function readDirectory(view: DataView, bytes: Uint8Array): Map<string, Entry> {
  const short = (at: number): number => view.getUint16(at, true);
  const word = (at: number): number => view.getUint32(at, true);
  const long = (at: number): number => Number(view.getBigUint64(at, true));
  let end = bytes.length - 22;
  while (word(end) !== END_RECORD) if (--end < bytes.length - LONGEST_END) throw new RangeError("no directory");
  let at = word(end - 20) === ZIP64_LOCATOR ? long(long(end - 12) + 48) : word(end + 16);

  const entries = new Map<string, Entry>();
  const decoder = new TextDecoder();
  while (word(at) === DIRECTORY_ENTRY) {
    const nameEnd = at + 46 + short(at + 28);
    const extraEnd = nameEnd + short(at + 30);
    let field = nameEnd;
    while (field < extraEnd && short(field) !== 1) field += 4 + short(field + 2);
    let used = 0;
    const [size, packedSize, offset] = [24, 20, 42].map((position) =>
      word(at + position) === SEE_ZIP64 && field < extraEnd ? long(field + 4 + 8 * used++) : word(at + position),
    );
    const name = decoder.decode(bytes.subarray(at + 46, nameEnd));
    entries.set(name.replaceAll("\\", "/").toLowerCase(), { method: short(at + 10), size, packedSize, offset });
    at = extraEnd + short(at + 32);
  }
  return entries;
}

/**
 * The zip archive of a workbook. Its contents are held to the limit by the sizes that it declares, before anything is
 * unpacked, and each part is held to its declared size while it is unpacked.
 */
export class Archive {
  readonly #source: Source;
  readonly #view: DataView;
  readonly #entries: ReadonlyMap<string, Entry>;

  constructor(source: Source) {
    const { bytes } = source;
    this.#source = source;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#entries = this.#unlessDamaged(() => readDirectory(this.#view, bytes));
    const size = [...this.#entries.values()].reduce((sum, entry) => sum + entry.size, 0);
    if (size > LIMITS.decompressedBytes) throw this.#tooLarge(`the limit of ${LIMITS.decompressedBytes / 2 ** 20} MiB`);
  }

  has(path: string): boolean {
    return this.#entries.has(path.toLowerCase());
  }

  /** A part's text, piece by piece, so that a caller may stop early. */
  *pieces(path: string): Generator<string> {
    const entry = this.#entries.get(path.toLowerCase());
    if (entry === undefined) throw this.damaged();
    const { offset, packedSize } = entry;
    const start = this.#unlessDamaged(
      () => offset + 30 + this.#view.getUint16(offset + 26, true) + this.#view.getUint16(offset + 28, true),
    );
    const packed = this.#source.bytes.subarray(start, start + packedSize);
    const unpacked: Uint8Array[] = [];
    const inflate = new Inflate((chunk) => unpacked.push(chunk));
    const decoder = new TextDecoder();
    let size = 0;
    for (let at = 0; at < packed.length; at += STEP) {
      const step = packed.subarray(at, at + STEP);
      if (entry.method === STORED) unpacked.push(step);
      else this.#unlessDamaged(() => inflate.push(step, at + STEP >= packed.length));
      for (const chunk of unpacked.splice(0)) {
        size += chunk.length;
        if (size > entry.size) throw this.#tooLarge("the size that the workbook declares, so it is damaged");
        yield decoder.decode(chunk, { stream: true });
      }
    }
    if (size < entry.size) throw this.damaged();
  }

  text(path: string): string {
    return [...this.pieces(path)].join("");
  }

  damaged(): IoError {
    return badInput("the workbook is truncated or damaged; save or copy it again", { file: this.#source.name });
  }

  #tooLarge(limit: string): IoError {
    return badInput(`the decompressed contents exceed ${limit}; save the table as CSV`, { file: this.#source.name });
  }

  #unlessDamaged<Value>(read: () => Value): Value {
    try {
      return read();
    } catch {
      throw this.damaged();
    }
  }
}
