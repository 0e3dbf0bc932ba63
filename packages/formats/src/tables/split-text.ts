// A general CSV library that runs in browsers needs several seconds for a million cells with their lines.

const QUOTE = 34;
const SPACE = 32;
const LINE_FEED = 10;
const RETURN = 13;

export interface SplitText {
  readonly rows: string[][];
  readonly lines: number[];
  /** The line on which a quote opens and never closes. The rows end before it. */
  readonly openQuote?: number;
}

/** The position of the quote that closes the one at `opening`, or -1. A doubled quote stands for one. */
function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

function skipSpaces(text: string, from: number): number {
  let at = from;
  while (text.charCodeAt(at) === SPACE) at++;
  return at;
}

/** Past the end of the text, the code is NaN. */
const endsCell = (code: number, separator: number): boolean =>
  code === separator || code === LINE_FEED || code === RETURN || Number.isNaN(code);

/** Excel users write `="007"` to keep the zeros. */
const unwrap = (cell: string): string => (cell.startsWith('="') && /^="[^"]*"$/.test(cell) ? cell.slice(2, -1) : cell);

/**
 * Splits delimited text into rows, each up to its last filled cell, leaving out the empty ones. Any line ends will do.
 * A quote counts only around a whole cell, so `5" pipe` and `"Best" pipe` are plain text.
 */
export function splitText(text: string, separator: string, mostRows = Infinity): SplitText {
  const separatorCode = separator.charCodeAt(0);
  const rows: string[][] = [];
  const lines: number[] = [];
  const cells: string[] = [];
  let line = 1;
  let at = 0;
  while (at < text.length && rows.length < mostRows) {
    const rowLine = line;
    let width = 0;
    let code = text.charCodeAt(at);
    if (code !== LINE_FEED && code !== RETURN) {
      do {
        const start = at;
        let cell: string | undefined;
        at = skipSpaces(text, at);
        if (text.charCodeAt(at) === QUOTE) {
          const closing = closingQuote(text, at);
          if (closing < 0) return { rows, lines, openQuote: line };
          const end = skipSpaces(text, closing + 1);
          if (endsCell(text.charCodeAt(end), separatorCode)) {
            cell = text.slice(at + 1, closing).replaceAll('""', '"');
            line += cell.match(/\r\n?|\n/g)?.length ?? 0;
            at = end;
          }
        }
        while (!endsCell(text.charCodeAt(at), separatorCode)) at++;
        cells[width++] = unwrap(cell ?? text.slice(start, at));
        code = text.charCodeAt(at);
      } while (code === separatorCode && ++at);
    }
    at += code === RETURN && text.charCodeAt(at + 1) === LINE_FEED ? 2 : 1;
    line++;
    while (width > 0 && cells[width - 1].trim() === "") width--;
    if (width === 0) continue;
    rows.push(cells.slice(0, width));
    lines.push(rowLine);
  }
  return { rows, lines };
}

/** Whether the text has more than `most` cells, found without building any. Blank lines have none. */
export function hasMoreCells(text: string, separator: string, most: number): boolean {
  if (text.length < most) return false;
  const separatorCode = separator.charCodeAt(0);
  const cursors = [separator, "\n", "\r", '"'].map((sign) => ({ sign, at: text.indexOf(sign) }));
  const [separators, feeds, returns, quotes] = cursors;
  // The first row is counted here, and each later one at the line end before it.
  let cells = 1;
  const countUpTo = (cursor: (typeof cursors)[number], end: number, weight: number): void => {
    for (; cursor.at >= 0 && cursor.at < end && cells <= most; cursor.at = text.indexOf(cursor.sign, cursor.at + 1)) {
      if (cursor === separators || !endsCell(text.charCodeAt(cursor.at + 1), -1)) cells += weight;
    }
  };
  const passTo = (end: number, weight: number): void => {
    countUpTo(separators, end, weight);
    countUpTo(feeds, end, weight);
    countUpTo(returns, end, weight);
  };
  while (quotes.at >= 0 && cells <= most) {
    const opening = quotes.at;
    const closing = endsCell(text.charCodeAt(opening - 1), separatorCode) ? closingQuote(text, opening) : -1;
    const isCell = closing >= 0 && endsCell(text.charCodeAt(skipSpaces(text, closing + 1)), separatorCode);
    passTo(opening, 1);
    if (isCell) passTo(closing, 0);
    quotes.at = text.indexOf('"', (isCell ? closing : opening) + 1);
  }
  passTo(text.length, 1);
  return cells > most;
}
