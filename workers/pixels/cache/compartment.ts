import type { Shelf } from './shelf.js';

/** Values that lie on one shelf. Nothing can be taken out of its temporary file, so they are given up all at once. */
export class Compartment<Value> {
  #held: { shelf: Shelf; values: Map<string, Value> } | undefined;

  /** `retire` closes a shelf once no thread uses it. */
  constructor(private readonly shelves: { open(): Shelf; retire(shelf: Shelf): void }) {}

  get(key: string): Value | undefined {
    return this.#held?.values.get(key);
  }

  /** What `make` puts on the shelf stays in memory while the budget's total is within `room`. */
  async keep(key: string, room: number, make: (shelf: Shelf) => PromiseLike<Value>): Promise<Value> {
    const { shelf, values } = (this.#held ??= { shelf: this.shelves.open(), values: new Map() });
    if (!values.has(key)) values.set(key, await make({ ...shelf, room }));
    return values.get(key)!;
  }

  /** Starts anew unless at least half of the values are still wanted. */
  prune(wanted: string[] = []): void {
    const held = this.#held;
    if (
      !held ||
      (wanted.length > 0 && 2 * wanted.filter((key) => held.values.has(key)).length >= held.values.size)
    )
      return;
    this.#held = undefined;
    this.shelves.retire(held.shelf);
  }
}
