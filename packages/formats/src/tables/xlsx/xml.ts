const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const ESCAPE = /<!\[CDATA\[([\s\S]*?)\]\]>|&(amp|lt|gt|quot|apos);|&#(x[\da-fA-F]{1,6}|\d{1,7});|_x([\da-fA-F]{4})_/g;

/** Resolves XML's escapes, and the `_x000D_` by which a workbook stores control characters. */
export function unescapeXml(text: string): string {
  if (!/[&<]|_x/.test(text)) return text;
  return text.replace(ESCAPE, (_, literal?: string, entity?: string, reference?: string, unit?: string) => {
    if (entity) return ENTITIES[entity];
    if (reference) return String.fromCodePoint(Math.min(Number(`0${reference}`), 0x10ffff));
    return literal ?? String.fromCharCode(Number(`0x${unit}`));
  });
}

export function escapeXml(text: string): string {
  const hex = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return text
    .replace(/_(?=x[\da-fA-F]{4})|(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (character) => `_x${hex(character)}_`)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Walks the tags of a workbook's XML. Names come without their namespace prefix. */
export class Tags {
  name = "";
  /** Whether this is `</name>`. */
  closes = false;
  readonly #xml: string;
  #nameEnd = 0;
  #end = -1;

  constructor(xml: string) {
    this.#xml = xml;
  }

  /** Whether this is `<name/>`. */
  get isEmpty(): boolean {
    return this.#xml[this.#end - 1] === "/";
  }

  /** Moves to the next tag, if there is one. */
  next(): boolean {
    const xml = this.#xml;
    let start = xml.indexOf("<", this.#end + 1) + 1;
    while (start > 0 && xml[start] === "!") {
      const end = xml.indexOf(xml[start + 1] === "[" ? "]]>" : xml[start + 1] === "-" ? "-->" : ">", start);
      start = end < 0 ? 0 : xml.indexOf("<", end) + 1;
    }
    if (start === 0) return false;
    this.closes = xml[start] === "/";
    if (this.closes) start++;
    let at = start;
    for (; at < xml.length && xml[at] > " " && xml[at] !== ">" && xml[at] !== "/"; at++) {
      if (xml[at] === ":") start = at + 1;
    }
    this.name = xml.slice(start, at);
    this.#nameEnd = at;
    // A `>` may stand inside an attribute's quotes.
    for (; at >= 0 && at < xml.length && xml[at] !== ">"; at++) {
      if (xml[at] === '"' || xml[at] === "'") at = xml.indexOf(xml[at], at + 1);
      if (at < 0) return false;
    }
    this.#end = at;
    return at < xml.length;
  }

  /** Moves to the next tag that opens with this name. */
  nextOpening(name: string): boolean {
    while (this.next()) if (this.name === name && !this.closes) return true;
    return false;
  }

  /** The value of one of this tag's attributes, whatever its namespace prefix. */
  attribute(name: string): string | undefined {
    const xml = this.#xml;
    for (let at = this.#nameEnd; at < this.#end; at++) {
      if (xml[at] !== '"' && xml[at] !== "'") continue;
      let nameEnd = at - 1;
      while (xml[nameEnd] === "=" || xml[nameEnd] <= " ") nameEnd--;
      const before = nameEnd - name.length;
      const closing = xml.indexOf(xml[at], at + 1);
      if (xml.startsWith(name, before + 1) && (xml[before] <= " " || xml[before] === ":")) {
        return unescapeXml(xml.slice(at + 1, closing));
      }
      at = closing;
    }
    return undefined;
  }

  /** The text of this element, which holds no others. Moves to its closing tag. */
  text(): string {
    if (this.isEmpty) return "";
    const start = this.#end + 1;
    return this.next() ? unescapeXml(this.#xml.slice(start, this.#xml.lastIndexOf("<", this.#nameEnd))) : "";
  }

  /** The text of this string element: its runs joined, without their phonetic guides. Moves to its closing tag. */
  richText(): string {
    if (this.isEmpty) return "";
    const element = this.name;
    let text = "";
    let isPhonetic = false;
    while (this.next() && this.name !== element) {
      if (this.name === "rPh") isPhonetic = !this.closes && !this.isEmpty;
      else if (this.name === "t" && !this.closes && !isPhonetic) text += this.text();
    }
    return text;
  }
}
