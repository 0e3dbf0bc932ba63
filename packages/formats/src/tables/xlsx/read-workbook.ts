import { badInput, foldHeader, nearestClause, quote, someNames } from "@io/core-lp/kit";
import type { Source } from "../../bytes/source";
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
async function relatedParts(archive: Archive, path: string): Promise<Part[]> {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const tags = new Tags(await archive.text(`${folder}_rels/${path.slice(folder.length)}.rels`));
  const parts: Part[] = [];
  while (tags.nextOpening("Relationship")) {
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
async function holdsData(archive: Archive, { path }: Sheet): Promise<boolean> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const piece of archive.pieces(path)) {
    text = text.slice(-20) + decoder.decode(piece);
    if (/<(?:\w+:)?(?:v|is)>/.test(text)) return true;
  }
  return false;
}

/** The sheets that hold data, with the hidden ones last. */
async function filledSheets(archive: Archive, sheets: readonly Sheet[]): Promise<Sheet[]> {
  const filled: Sheet[] = [];
  for (const sheet of sheets) if (await holdsData(archive, sheet)) filled.push(sheet);
  return filled.sort((a, b) => Number(a.isHidden) - Number(b.isHidden));
}

function sheetNamed(sheets: readonly Sheet[], name: string, file: string): Sheet {
  const fold = (text: string): string => foldHeader(cleanText(text));
  const alike = sheets.filter((sheet) => fold(sheet.name) === fold(name));
  const sheet = alike.length === 1 ? alike[0] : alike.find((candidate) => candidate.name === name);
  if (sheet !== undefined) return sheet;
  const names = sheets.map((candidate) => candidate.name);
  throw badInput(`there is no sheet ${quote(name)} among ${someNames(names)}${nearestClause(name, names)}`, { file });
}

const USUAL_STRING = /<si><t>([^<&_]*)<\/t><\/si>/y;

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  for (const tags = new Tags(xml); tags.nextOpening("si"); ) {
    strings.push(tags.richText());
    for (let usual = tags.take(USUAL_STRING); usual; usual = tags.take(USUAL_STRING)) strings.push(usual[1]);
  }
  return strings;
}

/** Reads the named sheet of an xlsx workbook, or else the first that holds data. */
export async function readWorkbook(source: Source, sheetName: string | undefined): Promise<Grid> {
  const file = source.name;
  const archive = new Archive(source);
  const main = (await relatedParts(archive, "")).find(({ type }) => type === "officeDocument");
  const path = main?.path ?? "xl/workbook.xml";
  const workbookXml = path.endsWith(".xml") ? await archive.text(path) : "";
  const parts = await relatedParts(archive, path);
  const sheets = listSheets(workbookXml, parts);
  if (sheets.length === 0) {
    throw badInput("this is a zip archive, but no xlsx workbook; save the table as .xlsx or CSV", { file });
  }

  const [sheet = sheets[0], ...others] =
    sheetName === undefined ? await filledSheets(archive, sheets) : [sheetNamed(sheets, sheetName, file)];
  const partText = (type: string): Promise<string> =>
    archive.text(parts.find((part) => part.type === type)?.path ?? "");
  const settings = new Tags(workbookXml);
  const context = {
    strings: sharedStrings(await partText("sharedStrings")),
    dateStyles: dateStyles(await partText("styles")),
    from1904: settings.nextOpening("workbookPr") && /^(?:1|true)$/.test(settings.attribute("date1904") ?? ""),
  };
  const place = { file, sheet: sheet.name };
  const otherSheets = others.map(({ name }) => name);
  const warning = `${file}: the sheet ${quote(sheet.name)} was read. To read ${someNames(otherSheets)}, set "sheet".`;
  return {
    ...place,
    ...readSheet(await archive.text(sheet.path), context, place),
    otherSheets,
    description: `xlsx, sheet ${quote(sheet.name)}`,
    warnings: others.length > 0 ? [warning] : [],
  };
}
