const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const ESCAPE = /<!\[CDATA\[([\s\S]*?)\]\]>|&(amp|lt|gt|quot|apos);|&#(x[\da-fA-F]{1,6}|\d{1,7});|_x([\da-fA-F]{4})_/g;

/** Resolves XML's escapes, and the `_x000D_` by which a workbook stores control characters. */
function unescapeXml(text: string): string {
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

const [SPACE, BANG, QUOTE, APOSTROPHE, SLASH, COLON, EQUALS, CLOSER] = [..." !\"'/:=>"].map((sign) =>
  sign.charCodeAt(0),
);

/** Walks the tags of a workbook's XML. Names come without their namespace prefix. */
export class Tags {
  name = "";
  /** Whether this is `</name>`. */
  closes = false;
  readonly #xml: string;
  #start = 0;
  #end = -1;
  /** Where the quotes of this tag's attributes stand, opening and closing in turn. Only the first `#quoteCount` hold. */
  readonly #quotes: number[] = [];
  #quoteCount = 0;

  constructor(xml: string) {
    this.#xml = xml;
  }

  /** Whether this is `<name/>`. */
  get isEmpty(): boolean {
    return this.#xml.charCodeAt(this.#end - 1) === SLASH;
  }

  /** Moves to the next tag, if there is one. */
  next(): boolean {
    const xml = this.#xml;
    let start = xml.indexOf("<", this.#end + 1);
    while (start >= 0 && xml.charCodeAt(start + 1) === BANG) {
      const end = xml.indexOf(xml[start + 2] === "[" ? "]]>" : xml[start + 2] === "-" ? "-->" : ">", start);
      start = end < 0 ? end : xml.indexOf("<", end);
    }
    if (start < 0) return false;
    this.#start = start;
    this.closes = xml.charCodeAt(start + 1) === SLASH;
    let nameStart = start + (this.closes ? 2 : 1);
    let at = nameStart;
    for (
      let code = xml.charCodeAt(at);
      code > SPACE && code !== CLOSER && code !== SLASH;
      code = xml.charCodeAt(++at)
    ) {
      if (code === COLON) nameStart = at + 1;
    }
    this.name = xml.slice(nameStart, at);
    this.#quoteCount = 0;
    // A `>` may stand inside an attribute's quotes.
    for (let openQuote = 0; at < xml.length; at++) {
      const code = xml.charCodeAt(at);
      if (openQuote === 0 && code === CLOSER) break;
      if (openQuote === 0 ? code === QUOTE || code === APOSTROPHE : code === openQuote) {
        openQuote = openQuote === 0 ? code : 0;
        this.#quotes[this.#quoteCount++] = at;
      }
    }
    this.#end = at;
    return at < xml.length;
  }

  /** Matches a sticky pattern right after this tag, and moves past the whole tags that it covers. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#end + 1;
    const match = pattern.exec(this.#xml);
    if (match) this.#end = pattern.lastIndex - 1;
    return match;
  }

  /** Moves to the next tag that opens with this name. */
  nextOpening(name: string): boolean {
    while (this.next()) if (this.name === name && !this.closes) return true;
    return false;
  }

  /** The value of one of this tag's attributes, whatever its namespace prefix. */
  attribute(name: string): string | undefined {
    const xml = this.#xml;
    for (let index = 0; index < this.#quoteCount; index += 2) {
      let nameEnd = this.#quotes[index] - 1;
      while (xml.charCodeAt(nameEnd) === EQUALS || xml.charCodeAt(nameEnd) <= SPACE) nameEnd--;
      const before = xml.charCodeAt(nameEnd - name.length);
      if ((before <= SPACE || before === COLON) && xml.startsWith(name, nameEnd - name.length + 1)) {
        return unescapeXml(xml.slice(this.#quotes[index] + 1, this.#quotes[index + 1]));
      }
    }
    return undefined;
  }

  /** The text of this element, which holds no others. Moves to its closing tag. */
  text(): string {
    if (this.isEmpty) return "";
    const start = this.#end + 1;
    return this.next() ? unescapeXml(this.#xml.slice(start, this.#start)) : "";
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
