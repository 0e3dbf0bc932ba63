import { count, quote } from "@io/core-lp/kit";
import { zipSync } from "fflate";
import type { Writing } from "../../bytes/source";
import type { OutputTable } from "../write-csv";
import { escapeXml } from "./xml";

/** What Excel opens. */
const SHEET = { rows: 1_048_576, columns: 16_384, nameLength: 31, cellLength: 32_767 };

const COLUMN_WIDTH = { least: 10, most: 60, sampledRows: 200 };

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

/** Style 0 is plain. Styles 1 and 2, bold for the header, have the text format, so editing never makes a formula. */
const STYLES =
  `<styleSheet xmlns="${MAIN}"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>` +
  '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>' +
  '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>' +
  '<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>' +
  '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>' +
  '<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>' +
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>';

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';

const columnLetters = (column: number): string =>
  (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

function cellXml(value: string | number | null, reference: string, isHeader: boolean): string {
  if (value === null) return "";
  if (typeof value === "number" && Number.isFinite(value)) return `<c r="${reference}"><v>${value}</v></c>`;
  const text = `<t xml:space="preserve">${escapeXml(String(value).slice(0, SHEET.cellLength))}</t>`;
  return `<c r="${reference}" s="${isHeader ? 2 : 1}" t="inlineStr"><is>${text}</is></c>`;
}

function sheetXml({ columns, rows }: OutputTable): string {
  const all = [columns, ...rows];
  const sample = all.slice(0, COLUMN_WIDTH.sampledRows);
  const widths = columns.map((_, column) => {
    const longest = Math.max(COLUMN_WIDTH.least, ...sample.map((row) => String(row[column] ?? "").length + 2));
    const width = Math.min(longest, COLUMN_WIDTH.most);
    return `<col min="${column + 1}" max="${column + 1}" width="${width}" customWidth="1"/>`;
  });
  const data = all.map((row, index) => {
    const cells = row.map((value, column) => cellXml(value, `${columnLetters(column)}${index + 1}`, index === 0));
    return `<row r="${index + 1}">${cells.join("")}</row>`;
  });
  const layout = FROZEN_HEADER + (widths.length > 0 ? `<cols>${widths.join("")}</cols>` : "");
  return `<worksheet xmlns="${MAIN}">${layout}<sheetData>${data.join("")}</sheetData></worksheet>`;
}

/** A table in as many pieces as it needs sheets. */
function splitTable({ title, columns, rows }: OutputTable): OutputTable[] {
  const pieces: OutputTable[] = [];
  for (let top = 0; top === 0 || top < rows.length; top += SHEET.rows - 1) {
    for (let left = 0; left === 0 || left < columns.length; left += SHEET.columns) {
      const cut = <Value>(row: readonly Value[]): Value[] => row.slice(left, left + SHEET.columns);
      pieces.push({ title, columns: cut(columns), rows: rows.slice(top, top + SHEET.rows - 1).map(cut) });
    }
  }
  return pieces;
}

/** Names that Excel accepts: short, without its reserved characters, and different in more than case. */
function sheetNames(tables: readonly OutputTable[]): string[] {
  const taken = new Set(["history"]);
  return tables.map(({ title }) => {
    const plain = title.replace(/[\\/?*[\]:\p{Cc}]/gu, " ");
    for (let copy = 1; ; copy++) {
      const suffix = copy === 1 ? "" : ` (${copy})`;
      const stem = plain.slice(0, SHEET.nameLength - suffix.length).replace(/^['\s]+|['\s\p{Cs}]+$/gu, "");
      const name = (stem || "Table") + suffix;
      if (taken.has(name.toLowerCase())) continue;
      taken.add(name.toLowerCase());
      return name;
    }
  });
}

function relationsXml(relations: readonly (readonly [type: string, target: string])[]): string {
  const items = relations.map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

function contentTypesXml(sheetPaths: readonly string[]): string {
  const part = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  return [
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    part("workbook.xml", "sheet.main"),
    part("styles.xml", "styles"),
    ...sheetPaths.map((path) => part(path, "worksheet")),
    "</Types>",
  ].join("");
}

export function writeWorkbook(tables: readonly OutputTable[]): Writing {
  const warnings: string[] = [];
  const sheets = tables.flatMap((table) => {
    const pieces = splitTable(table);
    const subject = `The table ${quote(table.title)}`;
    if (pieces.length > 1) warnings.push(`${subject} is too large for one sheet, and takes ${pieces.length}.`);
    if ([table.columns, ...table.rows].some((row) => row.some(isTooLong))) {
      warnings.push(`${subject} has text that was cut to the ${count(SHEET.cellLength, "character")} of a cell.`);
    }
    return pieces;
  });
  // A workbook without a sheet does not open.
  if (sheets.length === 0) sheets.push({ title: "", columns: [], rows: [] });

  const paths = sheets.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  const list = sheetNames(sheets).map(
    (name, index) => `<sheet name="${escapeXml(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const views = "<bookViews><workbookView/></bookViews>";
  const parts = {
    "[Content_Types].xml": contentTypesXml(paths),
    "_rels/.rels": relationsXml([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}">${views}<sheets>${list.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationsXml([
      ...paths.map((path) => ["worksheet", path] as const),
      ["styles", "styles.xml"],
    ]),
    "xl/styles.xml": STYLES,
    ...Object.fromEntries(sheets.map((sheet, index) => [`xl/${paths[index]}`, sheetXml(sheet)])),
  };
  const encode = (xml: string): Uint8Array =>
    new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${xml}`);
  const files = Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, encode(xml)]));
  return { bytes: zipSync(files, { level: 3 }), warnings };
}

const isTooLong = (value: string | number | null): boolean =>
  typeof value === "string" && value.length > SHEET.cellLength;
