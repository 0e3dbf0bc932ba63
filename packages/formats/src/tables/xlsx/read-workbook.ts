import { badInput, nearestClause, quote, someNames } from "@io/core-lp/kit";
import type { Source } from "../../bytes/source";
import { foldHeader } from "../columns";
import { cleanText, type Grid } from "../grid";
import { Archive } from "./archive";
import { dateStyles } from "./dates";
import { readSheet } from "./read-sheet";
import { Tags } from "./xml";

interface Part {
  readonly id: string;
  /** The last word of the relationship's type, such as `worksheet`. */
  readonly type: string;
  readonly path: string;
}

interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
}

/** The parts to which the part at `path` refers. The archive's root is the path `""`. */
function relatedParts(archive: Archive, path: string): Part[] {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const relations = `${folder}_rels/${path.slice(folder.length)}.rels`;
  const parts: Part[] = [];
  for (
    const tags = new Tags(archive.has(relations) ? archive.text(relations) : "");
    tags.nextOpening("Relationship");
  ) {
    const target = tags.attribute("Target") ?? "";
    const steps: string[] = [];
    for (const step of (target.startsWith("/") ? target : folder + target).split("/")) {
      if (step === "..") steps.pop();
      else if (step !== "" && step !== ".") steps.push(step);
    }
    const type = tags.attribute("Type")?.split("/").at(-1) ?? "";
    parts.push({ id: tags.attribute("Id") ?? "", type, path: steps.join("/") });
  }
  return parts;
}

function listSheets(workbookXml: string, parts: readonly Part[]): Sheet[] {
  const paths = new Map(parts.filter(({ type }) => type === "worksheet").map(({ id, path }) => [id, path]));
  const sheets: Sheet[] = [];
  for (const tags = new Tags(workbookXml); tags.nextOpening("sheet"); ) {
    const path = paths.get(tags.attribute("id") ?? "");
    const isHidden = (tags.attribute("state") ?? "visible") !== "visible";
    if (path !== undefined) sheets.push({ name: tags.attribute("name") ?? "", path, isHidden });
  }
  return sheets;
}

/** Unpacks a sheet only as far as its first value. */
function holdsData(archive: Archive, { path }: Sheet): boolean {
  let tail = "";
  for (const piece of archive.pieces(path)) {
    if (/<(?:\w+:)?(?:v|is)>/.test(tail + piece)) return true;
    tail = piece.slice(-20);
  }
  return false;
}

function sheetNamed(sheets: readonly Sheet[], name: string, file: string): Sheet {
  const fold = (text: string): string => foldHeader(cleanText(text));
  const alike = sheets.filter((sheet) => fold(sheet.name) === fold(name));
  const sheet = alike.length === 1 ? alike[0] : alike.find((candidate) => candidate.name === name);
  if (sheet !== undefined) return sheet;
  const names = sheets.map((candidate) => candidate.name);
  throw badInput(`there is no sheet ${quote(name)} among ${someNames(names)}${nearestClause(name, names)}`, { file });
}

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  for (const tags = new Tags(xml); tags.nextOpening("si"); ) strings.push(tags.richText());
  return strings;
}

/** Reads the named sheet of an xlsx workbook, or else the first that holds data. Hidden sheets come last. */
export function readWorkbook(source: Source, sheetName: string | undefined): Grid {
  const file = source.name;
  const archive = new Archive(source);
  const path = relatedParts(archive, "").find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const workbookXml = archive.has(path) && path.endsWith(".xml") ? archive.text(path) : "";
  const parts = relatedParts(archive, path);
  const sheets = listSheets(workbookXml, parts);
  if (sheets.length === 0) {
    throw badInput("this is a zip archive, but no xlsx workbook; save the table as .xlsx or CSV", { file });
  }

  const [sheet = sheets[0], ...others] =
    sheetName === undefined
      ? sheets.filter((each) => holdsData(archive, each)).sort((a, b) => Number(a.isHidden) - Number(b.isHidden))
      : [sheetNamed(sheets, sheetName, file)];
  const partText = (type: string): string => {
    const part = parts.find((candidate) => candidate.type === type);
    return part && archive.has(part.path) ? archive.text(part.path) : "";
  };
  const settings = new Tags(workbookXml);
  const context = {
    strings: sharedStrings(partText("sharedStrings")),
    dateStyles: dateStyles(partText("styles")),
    from1904: settings.nextOpening("workbookPr") && /^(?:1|true)$/.test(settings.attribute("date1904") ?? ""),
  };
  const place = { file, sheet: sheet.name };
  const otherSheets = others.map(({ name }) => name);
  const warning = `${file}: the sheet ${quote(sheet.name)} was read. To read ${someNames(otherSheets)}, set "sheet".`;
  return {
    ...place,
    ...readSheet(archive.text(sheet.path), context, place),
    otherSheets,
    description: `xlsx, sheet ${quote(sheet.name)}`,
    warnings: others.length > 0 ? [warning] : [],
  };
}
