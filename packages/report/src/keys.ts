import type { Kind, Table } from "@io/core-lp";

/** The part of a JSON Schema that the table shows. */
interface Described {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly file?: string;
  readonly anyOf?: readonly Described[];
  readonly oneOf?: readonly Described[];
  readonly items?: Described;
  readonly properties?: Readonly<Record<string, Described>>;
  readonly required?: readonly string[];
}

/** A longer list of choices has a table of its own, as the methods do. */
const MOST_CHOICES = 4;

function valuesOf(node: Described): string[] {
  if (node.file) return [node.file];
  const alternatives = node.anyOf ?? node.oneOf;
  if (alternatives) return alternatives.flatMap(valuesOf);
  const choices = node.const === undefined ? node.enum : [node.const];
  if (choices && choices.length <= MOST_CHOICES) return choices.map((choice) => JSON.stringify(choice));
  return [node.type ?? []].flat().map((type) => (type === "string" ? "text" : type));
}

/** A row for each described key, with the keys inside it below. */
function rowsOf({ properties = {}, required = [] }: Described, prefix: string): string[][] {
  return Object.entries(properties).flatMap(([name, node]) => {
    if (node.description === undefined) return [];
    const key = `${prefix}${name}`;
    const fallback = node.default === undefined || node.properties ? "" : JSON.stringify(node.default);
    const row = [
      key,
      [...new Set(valuesOf(node))].join(", "),
      required.includes(name) ? "required" : fallback,
      node.description,
    ];
    const records = node.items ? (node.items.anyOf ?? [node.items]) : [];
    const inside = (node.oneOf ?? [node]).flatMap((form) => rowsOf(form, `${key}.`));
    return [row, ...inside, ...records.flatMap((record) => rowsOf(record, `${key}[].`))];
  });
}

/** A kind's keys, from its schema. */
export function keyTable(kind: Pick<Kind, "jsonSchema">): Table {
  return { title: "Keys", columns: ["key", "value", "default", "meaning"], rows: rowsOf(kind.jsonSchema(), "") };
}
