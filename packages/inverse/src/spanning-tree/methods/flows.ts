/** Amounts that go from places of the forest to edges. Each place has a linked list of its arcs. */
export class Flows {
  /** By arc. */
  places = new Int32Array(1);
  edges = new Int32Array(1);
  amounts = new Float64Array(1);
  #next = new Int32Array(1);
  /** By place, its first arc. The arc 0 ends every list. */
  readonly #first: Int32Array;
  readonly #arcs = new Map<number, number>();
  /** The first of the arcs that are free to be used again, and the number of those ever used. */
  #free = 0;
  #size = 1;

  constructor(places: number) {
    this.#first = new Int32Array(places);
  }

  add(place: number, edge: number, amount: number): void {
    const arc = this.#arcs.get(this.#keyOf(place, edge)) ?? this.#link(place, edge);
    this.amounts[arc] += amount;
  }

  /** A place's next arc that carries something, or 0 at the end. Begin with 0. Empty arcs are freed on the way. */
  after(place: number, previous: number): number {
    const links = previous === 0 ? this.#first : this.#next;
    const at = previous === 0 ? place : previous;
    for (let arc = links[at]; arc > 0 && this.amounts[arc] === 0; arc = links[at]) {
      this.#arcs.delete(this.#keyOf(place, this.edges[arc]));
      links[at] = this.#next[arc];
      this.#next[arc] = this.#free;
      this.#free = arc;
    }
    return links[at];
  }

  totalFrom(place: number): number {
    let total = 0;
    for (let arc = this.after(place, 0); arc > 0; arc = this.after(place, arc)) total += this.amounts[arc];
    return total;
  }

  #keyOf(place: number, edge: number): number {
    return edge * this.#first.length + place;
  }

  #link(place: number, edge: number): number {
    const arc = this.#free || this.#size++;
    if (arc === this.amounts.length) this.#grow();
    this.#free = this.#next[arc];
    this.places[arc] = place;
    this.edges[arc] = edge;
    this.#next[arc] = this.#first[place];
    this.#first[place] = arc;
    this.#arcs.set(this.#keyOf(place, edge), arc);
    return arc;
  }

  #grow(): void {
    const size = 2 * this.amounts.length;
    const filled = <Larger extends Int32Array | Float64Array>(larger: Larger, old: ArrayLike<number>): Larger => {
      larger.set(old);
      return larger;
    };
    this.places = filled(new Int32Array(size), this.places);
    this.edges = filled(new Int32Array(size), this.edges);
    this.#next = filled(new Int32Array(size), this.#next);
    this.amounts = filled(new Float64Array(size), this.amounts);
  }
}
