import { type FileMark, schemas } from "@io/core-lp/kit";

const { isRecord } = schemas;

export type JsonSchema = Readonly<Record<string, unknown>>;

/** A schema whose data may come from a file. */
export type Marked = JsonSchema & FileMark;

const MARKS = new Set<unknown>(["model", "vector", "table", "smps", "orlib", "aux"] satisfies FileMark["file"][]);

export const isMarked = (schema: JsonSchema): schema is Marked => MARKS.has(schema.file);

const asSchemas = (values: unknown): JsonSchema[] => [values].flat().filter(isRecord);

/** A place in a JSON Schema: all the alternatives that may describe one value. */
export class SchemaPlace {
  readonly alternatives: readonly JsonSchema[];
  readonly #root: JsonSchema;

  constructor(root: JsonSchema, nodes: readonly JsonSchema[] = [root]) {
    this.#root = root;
    // A set's loop also visits what is added on the way, and each schema once, even if it refers to itself.
    const found = new Set(nodes);
    for (const { anyOf, oneOf, allOf, $ref } of found) {
      for (const branch of [anyOf, oneOf, allOf, this.#resolve($ref)].flatMap(asSchemas)) found.add(branch);
    }
    this.alternatives = [...found];
  }

  #resolve(reference: unknown): unknown {
    if (typeof reference !== "string" || !reference.startsWith("#")) return undefined;
    const steps = reference.split("/").slice(1);
    return steps.reduce<unknown>(
      (node, step) => (isRecord(node) ? node[step.replaceAll("~1", "/").replaceAll("~0", "~")] : undefined),
      this.#root,
    );
  }

  #below(pick: (schema: JsonSchema) => unknown): SchemaPlace {
    return new SchemaPlace(this.#root, this.alternatives.map(pick).flatMap(asSchemas));
  }

  /** This place, narrowed to one of its alternatives. */
  only(schema: JsonSchema): SchemaPlace {
    return new SchemaPlace(this.#root, [schema]);
  }

  get mark(): Marked | undefined {
    return this.alternatives.find(isMarked);
  }

  /** The JSON types that the alternatives admit. */
  get types(): Set<unknown> {
    const typeOf = (value: unknown): string => (value === null ? "null" : typeof value);
    return new Set([...this.alternatives.flatMap(({ type }) => type ?? []), ...this.listed.map(typeOf)]);
  }

  /** The values that the alternatives name one by one. */
  get listed(): unknown[] {
    return this.alternatives.flatMap((schema) => ("const" in schema ? [schema.const] : (schema.enum ?? [])));
  }

  property(key: string): SchemaPlace {
    return this.#below(({ properties, additionalProperties }) =>
      isRecord(properties) && Object.hasOwn(properties, key) ? properties[key] : additionalProperties,
    );
  }

  /** A property as the alternatives that name it see it, whatever the others admit under any key. */
  namedProperty(key: string): SchemaPlace {
    return this.#below(({ properties }) => isRecord(properties) && Object.hasOwn(properties, key) && properties[key]);
  }

  /** The keys that the alternatives name. */
  get keys(): string[] {
    const keys = this.alternatives.flatMap(({ properties }) => (isRecord(properties) ? Object.keys(properties) : []));
    return [...new Set(keys)];
  }

  get otherProperties(): SchemaPlace {
    return this.#below(({ additionalProperties }) => additionalProperties);
  }

  /** An array's items, at any position. */
  get items(): SchemaPlace {
    return this.#below(({ items, prefixItems }) => [items, prefixItems].flat());
  }

  /** Whether a mark stands here or anywhere below. Data without one, however large, need not be walked. */
  get leadsToMark(): boolean {
    const found = new Set(this.alternatives);
    for (const schema of found) {
      if (isMarked(schema)) return true;
      const { properties, additionalProperties, items, prefixItems } = schema;
      const below = [isRecord(properties) ? Object.values(properties) : [], additionalProperties, items, prefixItems];
      for (const next of new SchemaPlace(this.#root, below.flatMap(asSchemas)).alternatives) found.add(next);
    }
    return false;
  }
}
