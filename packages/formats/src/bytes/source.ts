/** A file's contents. */
export interface Source {
  /** What messages call the file. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** What a reader returns. */
export interface Reading<Data> {
  readonly data: Data;
  /** A short phrase on how the file was read: "free MPS, gzipped: 141 variables (55 integer), 98 constraints". */
  readonly description: string;
  /** Whole sentences that name the file. */
  readonly warnings: readonly string[];
}

/** What a writer returns. */
export interface Writing {
  readonly bytes: Uint8Array;
  /** Whole sentences on whatever the format could not hold as it was. */
  readonly warnings: readonly string[];
}
