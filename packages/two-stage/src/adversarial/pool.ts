import { keyOf, type Response } from "./payoff";

/** The responses that a program knows, for each source of mass. */
export class Pool {
  readonly #keys: Set<string>[];
  readonly #responses: Response[][];
  size = 0;

  /** With `all`, every source knows every response from the start. */
  constructor(
    sources: number,
    readonly all?: readonly Response[],
  ) {
    this.#keys = Array.from({ length: sources }, () => new Set());
    this.#responses = this.#keys.map(() => []);
  }

  of(source: number): readonly Response[] {
    return this.all ?? this.#responses[source];
  }

  /** Returns whether the response is new to the source. */
  add(source: number, response: Response): boolean {
    const key = keyOf(response);
    if (this.all || this.#keys[source].has(key)) return false;
    this.#keys[source].add(key);
    this.#responses[source].push(response);
    this.size++;
    return true;
  }
}
