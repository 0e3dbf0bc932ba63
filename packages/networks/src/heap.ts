/** A binary heap of whole numbers under keys of any sort, such as fractions. An item may stand in it several times. */
export class Heap<Key> {
  readonly #compare: (left: Key, right: Key) => number;
  readonly #items: number[] = [];
  readonly #keys: Key[] = [];
  #size = 0;

  constructor(compare: (left: Key, right: Key) => number) {
    this.#compare = compare;
  }

  clear(): void {
    this.#size = 0;
  }

  push(item: number, key: Key): void {
    let at = this.#size++;
    this.#put(at, item, key);
    while (at > 0 && this.#compare(key, this.#keys[(at - 1) >> 1]) < 0) at = this.#fill(at, (at - 1) >> 1);
    this.#put(at, item, key);
  }

  /** Removes and returns an item with the least key, or -1 if there is none. */
  pop(): number {
    if (this.#size === 0) return -1;
    const keys = this.#keys;
    const least = this.#items[0];
    const last = --this.#size;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && this.#compare(keys[child + 1], keys[child]) < 0) child++;
      if (this.#compare(keys[child], keys[last]) >= 0) break;
      at = this.#fill(at, child);
    }
    this.#fill(at, last);
    return least;
  }

  #put(at: number, item: number, key: Key): void {
    this.#items[at] = item;
    this.#keys[at] = key;
  }

  /** Moves an entry into a hole, and returns the hole that this leaves. */
  #fill(hole: number, from: number): number {
    this.#put(hole, this.#items[from], this.#keys[from]);
    return from;
  }
}
