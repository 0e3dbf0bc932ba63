import { ioError, isIoError } from "@io/core-lp/kit";
import type { FileRecord } from "../problem/file-aware";

/** Whether a key is another, or lies inside it. */
export const isWithin = (key: string, outer: string): boolean =>
  key === outer || key.startsWith(`${outer}.`) || key.startsWith(`${outer}[`);

/**
 * A kind knows keys but no files. This adds the file, and a table's line, that the key at fault came from. Among the
 * records, the problem file has the key "". `isFromElsewhere` names the keys that were set outside that file.
 */
export function locateError(
  error: unknown,
  records: readonly FileRecord[],
  isFromElsewhere: (key: string) => boolean = () => false,
): unknown {
  if (!isIoError(error) || error.place.file !== undefined) return error;
  if (error.code !== "bad-input" && error.code !== "unsupported") return error;
  const { key = "" } = error.place;
  const source =
    records.findLast((file) => file.key !== "" && isWithin(key, file.key)) ??
    (isFromElsewhere(key) ? undefined : records.find((file) => file.key === ""));
  if (!source) return error;
  const record = /^\[(\d+)\]/.exec(key.slice(source.key.length));
  const line = record ? source.lines?.[Number(record[1])] : undefined;
  return ioError(error.code, error.reason, { ...error.place, file: source.file, line });
}
