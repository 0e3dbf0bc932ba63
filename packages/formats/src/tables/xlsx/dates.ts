import { Tags } from "./xml";

/** The numbers of the built-in formats that show a date or a time, the East Asian ones included. */
const BUILT_IN_DATES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
];

/** Whether a format shows days, months, years, hours or seconds, outside its quoted text and bracketed colors. */
const showsDate = (code: string): boolean => /[dmyhs]/i.test(code.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, ""));

/** For each cell style, whether it shows a date. A workbook stores a date as a number, and only its style tells. */
export function dateStyles(stylesXml: string): boolean[] {
  const codes = new Map<number, string>();
  const styles: boolean[] = [];
  let inCellStyles = false;
  for (const tags = new Tags(stylesXml); tags.next(); ) {
    if (tags.name === "cellXfs") inCellStyles = !tags.closes && !tags.isEmpty;
    if (tags.closes) continue;
    const format = Number(tags.attribute("numFmtId"));
    if (tags.name === "numFmt") codes.set(format, tags.attribute("formatCode") ?? "");
    if (tags.name !== "xf" || !inCellStyles) continue;
    const code = codes.get(format);
    styles.push(code ? showsDate(code) : BUILT_IN_DATES.some(([first, last]) => format >= first && format <= last));
  }
  return styles;
}

const SECONDS_A_DAY = 86_400;

/** The serial number of the year 10000. */
const END_OF_DATES = 2_958_466;

/** A date's serial number as ISO text: a day, a time of day, or both. */
export function dateText(serial: number, from1904: boolean): string | undefined {
  if (!(serial >= 0 && serial < END_OF_DATES)) return undefined;
  // The 1900 system counts a 29 February 1900 that never was, as its day 60.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const moment = new Date(epoch + Math.round(serial * SECONDS_A_DAY) * 1000).toISOString().slice(0, 19);
  return serial < 1 ? moment.slice(11) : withoutMidnight(moment);
}

export const withoutMidnight = (moment: string): string => moment.replace(/T00:00:00(?:\.0+)?Z?$/, "");
