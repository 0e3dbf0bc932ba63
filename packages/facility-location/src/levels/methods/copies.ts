import type { Growing, Term } from "@io/core-lp/kit";
import { placeOf } from "@io/uncertainty";
import { addShipping } from "../../supply/shipping";
import type { Study } from "../study";

/** The copies of the shipping in one master. Atoms at one demand share theirs. */
export class Copies {
  readonly #columns = new Map<string, number>();

  constructor(
    private readonly model: Growing,
    private readonly study: Study,
  ) {}

  /** A column that is at least the cost of shipping a demand. */
  costOf(point: Float64Array): number {
    const place = placeOf({ point });
    const known = this.#columns.get(place);
    if (known !== undefined) return known;
    const { cost } = addShipping(this.model, this.study.supply.network, point);
    const column = this.model.addColumn();
    this.model.addRow(
      [[column, 1], ...cost.map(([share, price]): Term => [share, -price / this.study.unit])],
      0,
      Infinity,
    );
    this.#columns.set(place, column);
    return column;
  }
}
